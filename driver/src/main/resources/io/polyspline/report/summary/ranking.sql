-- The trials that lie on a front, and a bounded sample of the others for the page. Each problem's best trial is first.
-- Trials without a score go by their loss, in leagues. The largest league leads, and of equal ones that which holds the
-- boundary data best. A suspect trial is on a front only where the problem has no other kind.
WITH figures AS (
  SELECT *, suspect IS NOT NULL AS is_suspect, coalesce(score, loss, double('inf')) AS figure FROM trials
), ranked AS (
  SELECT
    trial_id, {settings}, score, suspect, error, error_estimate, boundary_error, loss, floor_loss, l2_error, h1_error,
    unknowns, parameters, seconds, league, figure, is_suspect,
    count(*) OVER (PARTITION BY problem) AS size,
    is_suspect = min(is_suspect) OVER (PARTITION BY problem) AS competes,
    row_number() OVER (PARTITION BY problem ORDER BY rank) AS place,
    sum(seconds) OVER (PARTITION BY problem ORDER BY file, position
      ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS spent,
    count(*) OVER (PARTITION BY problem, is_suspect, league) AS league_size,
    min(figure) OVER (PARTITION BY problem, is_suspect, league ORDER BY parameters, rank
      ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS best_smaller,
    min(figure) OVER (PARTITION BY problem, is_suspect, league ORDER BY seconds, rank
      ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS best_quicker,
    min(figure) OVER (PARTITION BY problem, is_suspect, league ORDER BY file, position
      ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS best_earlier
  FROM figures
), marked AS (
  SELECT
    *,
    competes AND (best_smaller IS NULL OR figure < best_smaller) AS front_parameters,
    competes AND (best_quicker IS NULL OR figure < best_quicker) AS front_seconds,
    competes AND (best_earlier IS NULL OR figure < best_earlier) AS front_spent,
    place <= {listed} DIV 4 OR place % (1 + (size - 1) DIV {listed}) = 0 AS listed
  FROM ranked
)
SELECT *
FROM marked
WHERE front_parameters OR front_seconds OR front_spent OR listed
ORDER BY problem, is_suspect, league IS NOT NULL, league_size DESC, league = 'no penalty' DESC,
  CASE WHEN league != 'no penalty' THEN -penalty END, place
