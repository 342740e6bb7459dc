"""A script that parses one file with HiGHS: ``parser.py MODEL RESULT``.

It has a process of its own, so that a crash is only an error, and nothing that it prints reaches the user.
"""

import pickle
import sys
from pathlib import Path


def main(model: str, result: str) -> None:
    import highspy
    import numpy as np

    highs, log = highspy.Highs(), []
    highs.cbLogging.subscribe(lambda event: log.append(event.message.strip()))
    highs.setOptionValue("small_matrix_value", 1e-12)  # the least that it allows
    highs.setOptionValue("large_matrix_value", 1e20)
    failed = highs.readModel(model) == highspy.HighsStatus.kError
    highs.ensureRowwise()
    lp = highs.getLp()
    parsed = {
        "failed": failed,
        "log": log,
        "quadratic": highs.getHessianNumNz() > 0,
        "maximise": lp.sense_ == highspy.ObjSense.kMaximize,
        "constant": lp.offset_,
        "names": lp.col_names_,
        "kinds": "".join("CISN"[int(kind)] for kind in lp.integrality_) or "C" * lp.num_col_,
        "objective": np.asarray(lp.col_cost_).tolist(),
        "lower": lp.col_lower_,
        "upper": lp.col_upper_,
        "row_names": lp.row_names_,
        "row_lower": lp.row_lower_,
        "row_upper": lp.row_upper_,
        "starts": np.array(lp.a_matrix_.start_, np.int64),
        "columns": np.array(lp.a_matrix_.index_, np.int64),
        "coefficients": np.array(lp.a_matrix_.value_, np.float64),
    }
    Path(result).write_bytes(pickle.dumps(parsed))


if __name__ == "__main__":
    main(*sys.argv[1:])
