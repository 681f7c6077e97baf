-- The trials that failed and have not finished since, counted by problem and latest reason, commonest first.
WITH latest AS (
  SELECT
    trial_id, problem, degree, splines, cells,
    max(struct(file, position, left(reason, 1000) AS reason)).reason AS reason,
    max(of_last_run) AS of_last_run
  FROM failures LEFT ANTI JOIN trials USING (trial_id)
  GROUP BY trial_id, problem, degree, splines, cells
)
SELECT
  problem,
  reason,
  count(*) AS trials,
  count(CASE WHEN of_last_run THEN 1 END) AS of_last_run,
  min(struct(trial_id, degree, splines, cells)) AS example
FROM latest
GROUP BY problem, reason
ORDER BY trials DESC, problem, reason
