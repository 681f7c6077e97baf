import re
from pathlib import Path

import optuna

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_examples_run_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}

    for example in re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL):
        exec(example, names)

    assert names["model"].axes == names["best"].axes == ("rpm", "load")
    stored = names["session"].results.trials
    for study in names["study"], names["front"]:
        assert [trial.state for trial in study.trials] == [optuna.trial.TrialState.COMPLETE] * 12
        assert {trial.values[0] for trial in study.trials} <= set(stored["score"])
    assert len(stored) == len(stored[["degree", "splines"]].drop_duplicates())
