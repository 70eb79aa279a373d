"""The package's peak drifts and damper forces beside plain OpenSeesPy's, on seeded frames.

python benchmarks/generated_frames.py [SEEDS ...] [--references FOLDER] [--only-references]

It ends with code 1 if any frame is wrong, or if any reference is in doubt.
"""

import argparse
import hashlib
import json
import os
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

import ops_dampers as od

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from generated.comparison import REFERENCE, SET_UP_TOLERANCE, TOLERANCE, difference, package_peaks, reference_peaks
from generated.frame import generate


def kept_reference(frame, folder, set_up="first"):
    """Return the reference's peaks, from `folder` unless the frame or the reference has changed since."""
    if folder is None:
        return reference_peaks(frame, set_up)
    key = hashlib.sha256(json.dumps(asdict(frame)).encode() + REFERENCE.read_bytes()).hexdigest()
    path = folder / f"{frame.seed}-{set_up}-{key[:16]}.json"
    if not path.exists():
        peaks = reference_peaks(frame, set_up)
        folder.mkdir(parents=True, exist_ok=True)
        # An interrupted run, or another beside this one, must not find half a file.
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(peaks))
        draft.replace(path)
    return json.loads(path.read_text())


def report(frame, verdict, *messages):
    """Print one line about a frame."""
    parts = [f"seed {frame.seed}: {verdict}", ", ".join(frame.features.listed()), *map(str, messages)]
    print(" | ".join(" ".join(part.split()) for part in parts), flush=True)


def worst(differences):
    """Describe the largest of the differences, which are by seed."""
    if not differences:
        return "nothing was compared"
    seed = max(differences, key=differences.get)
    return f"the worst difference is {differences[seed]:.4%}, at seed {seed}"


def check_references(seeds, folder):
    """Compare the reference's two set-ups, and return whether they agree on every frame."""
    differences, failed = {}, 0
    for frame in map(generate, seeds):
        try:
            first, second = (kept_reference(frame, folder, set_up) for set_up in ("first", "second"))
        except RuntimeError as error:
            failed += 1
            report(frame, "failed", error)
            continue
        differences[frame.seed] = difference(second, first)
        if differences[frame.seed] > SET_UP_TOLERANCE:
            report(frame, f"the set-ups differ by {differences[frame.seed]:.3%}")
    agreed = sum(each <= SET_UP_TOLERANCE for each in differences.values())
    print(f"References: {agreed} agreed, {len(differences) - agreed} differed, {failed} failed; {worst(differences)}")
    return agreed == len(seeds)


def check_package(seeds, folder):
    """Compare the package with the reference, and return whether no frame is wrong. A crash counts as wrong."""
    differences, refused, crashed = {}, 0, 0
    for frame in map(generate, seeds):
        true = kept_reference(frame, folder)
        try:
            with tempfile.TemporaryDirectory() as scripts:
                found = package_peaks(frame, scripts)
            differences[frame.seed] = difference(found, true)
        except (od.InputError, od.AnalysisError) as error:
            refused += 1
            report(frame, "refused", error)
        except Exception as error:
            crashed += 1
            report(frame, "crashed", repr(error))
        else:
            if differences[frame.seed] > TOLERANCE:
                report(frame, f"wrong by {differences[frame.seed]:.2%}", *found["warnings"])
    wrong = crashed + sum(each > TOLERANCE for each in differences.values())
    print(f"{len(seeds) - refused - wrong} agreed, {refused} refused, {wrong} wrong; {worst(differences)}")
    return not wrong


def seed_range(text):
    """Read a seed, or the first and last of a range, such as 20-39."""
    first, _, last = text.partition("-")
    seeds = range(int(first), int(last or first) + 1)
    if not seeds:
        raise argparse.ArgumentTypeError(f"{text} holds no seeds; put the lower one first")
    return seeds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("seeds", nargs="*", type=seed_range, default=[range(300)], help="as 7 20-39; 0-299 by default")
    parser.add_argument("--references", type=Path, metavar="FOLDER", help="keep and reuse the reference's peaks here")
    parser.add_argument(
        "--only-references", action="store_true", help="leave the package out, and compare the reference's two set-ups"
    )
    options = parser.parse_args()
    os.environ["OPS_DAMPERS_CACHE"] = "off"
    check = check_references if options.only_references else check_package
    return 0 if check(sorted(set().union(*options.seeds)), options.references) else 1


if __name__ == "__main__":
    sys.exit(main())
