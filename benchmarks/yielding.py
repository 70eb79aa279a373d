"""The corrected search beside finite-difference SQP on OpenSees, for the two yielding scripts.

python benchmarks/yielding.py
"""

import ops_dampers as od
from ops_dampers.bundled import MODELS


def main():
    for name in ("space_frame", "fibre_frame"):
        study = od.load_study(MODELS / f"{name}.toml")
        ours, plain = (od.design(study, engine=engine, report=False) for engine in ("auto", "opensees"))
        for label, result in (("corrected", ours), ("plain SQP", plain)):
            print(
                f"{name}, {label}: {result.status}, cost {result.cost:,.0f}, ratio {result.max_ratio:.4f}, "
                f"{result.analyses['opensees']} OpenSees runs, {result.seconds['total']:.0f} s"
            )
        runs = ours.analyses["opensees"] / plain.analyses["opensees"]
        print(f"  cost {ours.cost / plain.cost - 1:+.2%}, with {runs:.0%} of the runs", flush=True)


if __name__ == "__main__":
    main()
