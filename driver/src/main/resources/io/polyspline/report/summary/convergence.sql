-- One row per problem and setting, over its seeds. The rows of a study, which differ only in shape, come together.
SELECT
  {shared},
  count(*) AS seeds,
  percentile(error, 0.5D) AS error_median,
  min(error) AS error_best,
  max(error) AS error_worst,
  max(error) - min(error) AS error_spread,
  percentile(loss, 0.5D) AS loss_median,
  min(loss) AS loss_best,
  max(loss) AS loss_worst,
  max(loss) - min(loss) AS loss_spread,
  percentile(floor_loss, 0.5D) AS floor_loss_median,
  percentile(loss - floor_loss, 0.5D) AS floor_gap_median,
  percentile(validation_mse, 0.5D) AS validation_mse_median,
  percentile(l2_error, 0.5D) AS l2_error_median,
  percentile(h1_error, 0.5D) AS h1_error_median,
  max(unknowns) AS unknowns,
  max(parameters) AS parameters,
  percentile(seconds, 0.5D) AS seconds_median,
  sum(seconds) AS seconds_total,
  min(rank).trial_id AS best_trial_id,
  percentile(score, 0.5D) AS score_median,
  percentile(error_estimate, 0.5D) AS error_estimate_median,
  count(suspect) AS suspects,
  min(struct(rank, trial_id, problem, score, suspect, error, loss, league, seed)) AS best,
  count(CASE WHEN of_last_run THEN 1 END) AS of_last_run
FROM trials
GROUP BY {shared}
ORDER BY {study}, degree, splines, cells
