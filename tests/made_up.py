"""Result folders with trials of a known distribution."""

import json

import numpy as np
import pandas as pd
import yaml

from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.report.verdicts.judging import judge
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.store.format.how_measured import RULER, HowMeasured

HOW = HowMeasured(
    instances="0", reference="planted", start="1", goals={"residual": 1e-9}, budgets={}, ruler=RULER, clock="cpu"
)


def write_folder(folder, runs, budgets=None):
    """`runs` has each method's iteration counts. A run ends at its method's budget."""
    rows = []
    for method, counts in runs.items():
        budget = (budgets or {}).get(method, np.inf)
        rows += [
            {
                "case": "c",
                "method": method,
                "trial": trial,
                "status": "converged" if count < budget else "max_iterations",
            }
            | {"iterations": min(count, budget), "rows": min(count, budget) * len(method), "seconds": 1}
            | {"error": 1 / count}
            for trial, count in enumerate(counts)
        ]
    folder.mkdir(exist_ok=True)
    pd.DataFrame(rows).to_csv(folder / "trials.csv", index=False)
    summary = {"case": "c", "method": list(runs), "trials": len(counts), "converged": 0}
    pd.DataFrame(summary | {"iterations": 1, "seconds": 1, "family": list(runs)}).to_csv(
        folder / "summary.csv", index=False
    )
    record = HOW.to_json()
    rules = [{"case": "c", "method": method, **record} for method in runs]
    (folder / "run.json").write_text(json.dumps({"format_version": 2, "rules": rules}))
    return folder


def judged(folder, claim, **keys):
    claim = {"says": "It.", "measure": "iterations"} | yaml.safe_load(f"{{{claim}}}")
    return judge(ResultStore(folder.parent), folder.name, validate(Presentation, {"claims": [claim], **keys}))
