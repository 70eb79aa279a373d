"""Elevations and plans: each damper is in its own bay, with its own label."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from samples import frame_study, plane_frame, portal_study, shear_study, space_frame

import ops_dampers as od

pytestmark = pytest.mark.usefixtures("ops")
LOOSE = od.Limits(drift=1)


def with_sizes(study, sizes):
    """A result that has these dampers, with no search."""
    dampers = od.Viscous(min_size=sizes, max_size=sizes)
    return od.design(replace(study, dampers=dampers, limits=LOOSE), verify="none", report=False)


def labels(result, name):
    result.plot(name, ax := Figure().subplots())
    return {text.get_text(): getattr(text, "xy", text.get_position()) for text in ax.texts}, ax


def is_within(point, across, up):
    return across[0] < point[0] < across[1] and up[0] < point[1] < up[1]


@pytest.mark.parametrize("mount", ["drift", "diagonal"])
def test_a_plane_frame(mount):
    bays = [od.Bay(bay=1, storeys=1, mount=mount), od.Bay(bay=3, storeys=3, mount=mount)]
    result = with_sizes(frame_study(plane_frame(damper_bays=bays)), {"s1-b1": 1234, "s3-b3": 56.7})
    found, ax = labels(result, "frame")
    assert is_within(found["1,230"], (0, 5), (0, 4)) and is_within(found["56.7"], (11, 16), (7.2, 10.4))
    assert [found[line][0] for line in ("x1", "x2", "x3", "x4")] == [0, 5, 11, 16]
    (devices,) = ax.collections
    first, second = devices.get_segments()
    assert all(is_within(end, (0, 5), (0, 4)) for end in first) and np.ptp(second[:, 0]) > 1


def test_a_space_frame_has_an_elevation_for_each_line_and_a_plan_for_each_storey():
    bays = [od.Bay(line="x3", bay=2, storeys=[1, 2]), od.Bay(line="y1", bay=2, storeys=3)]
    study = frame_study(space_frame(damper_bays=bays), ["x", "y"])
    result = with_sizes(study, {"x3-s1-b2": 700, "x3-s2-b2": 700, "y1-s3-b2": 300})
    drawings = [name for name in result.plots if name.startswith(("elevation", "plan"))]
    assert drawings == ["elevation y1", "elevation x3", "plan s1–s2", "plan s3"]
    assert is_within(labels(result, "elevation y1")[0]["300"], (6, 11), (6.8, 10.2))
    found, _ = labels(result, "plan s1–s2")
    assert is_within(found["700"], (11, 12), (5, 12)) and found["y2"][1] == 5 and "300" not in found


def test_a_damper_on_the_last_column_of_a_script_is_in_the_bay_before_it(tmp_path):
    locations = [od.Location("a", nodes=(2, 12), direction="x"), od.Location("b", nodes=(22, 11))]
    found, _ = labels(with_sizes(portal_study(tmp_path, locations=locations), {"a": 100, "b": 200}), "frame")
    assert is_within(found["100"], (6, 12), (0, 3)) and is_within(found["200"], (6, 12), (3, 6))
    assert (found["A"][0], found["B"][0]) == (6, 12)


def test_dampers_that_share_a_bay_are_all_labelled(tmp_path):
    ends = {"a": (1, 12), "b": (1, 12), "c": (2, 11)}
    study = portal_study(tmp_path, locations=[od.Location(name, nodes=nodes) for name, nodes in ends.items()])
    found, _ = labels(with_sizes(study, {"a": 100, "b": 200, "c": 300}), "frame")
    assert abs(found["100 + 200"][0] - found["300"][0]) > 2


def test_types_are_the_labels_and_the_key_has_their_sizes():
    result = od.design(shear_study(method=od.Method(groups=1)), verify="none", report=False)
    _, ax = labels(result, "frame")
    (group,) = result.groups
    assert [text.get_text() for text in ax.texts].count("G1") == len(group.locations)
    assert ax.get_legend().texts[0].get_text().startswith(f"G1: {group.size:,.0f}")
