-- The trials that lie on a front, and a bounded sample of the others for the page.
-- A league is a set of trials whose scores may be compared. Each problem's main league comes first, best trial first:
-- the largest, and of equal ones that which holds the boundary data best.
WITH ranked AS (
  SELECT
    trial_id, {settings}, error, loss, floor_loss, l2_error, h1_error, unknowns, parameters, seconds, league, score,
    count(*) OVER (PARTITION BY problem, league) AS league_size,
    row_number() OVER (PARTITION BY problem, league ORDER BY score, trial_id) AS place,
    min(score) OVER (PARTITION BY problem, league ORDER BY parameters, score, trial_id
      ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS best_smaller,
    min(score) OVER (PARTITION BY problem, league ORDER BY seconds, score, trial_id
      ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS best_quicker,
    min(score) OVER (PARTITION BY problem, league ORDER BY file, position
      ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS best_earlier,
    sum(seconds) OVER (PARTITION BY problem, league ORDER BY file, position
      ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS spent
  FROM trials
), marked AS (
  SELECT
    *,
    best_smaller IS NULL OR score < best_smaller AS front_parameters,
    best_quicker IS NULL OR score < best_quicker AS front_seconds,
    best_earlier IS NULL OR score < best_earlier AS front_spent,
    place <= {listed} DIV 4 OR place % (1 + (league_size - 1) DIV {listed}) = 0 AS listed
  FROM ranked
)
SELECT *
FROM marked
WHERE front_parameters OR front_seconds OR front_spent OR listed
ORDER BY problem, error IS NULL, league_size DESC,
  CASE WHEN error IS NULL THEN struct(dirichlet, -penalty) END, place
