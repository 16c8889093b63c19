"""What is drawn is where the numbers say, in any CRS, and arrives styled."""

import json
import math

import numpy as np
import pytest
from layer_support import (
    TRUTH,
    Site,
    adjust,
    assert_on_truth,
    by_id,
    distance_records,
    flat_layers,
    layer,
    records,
    run,
    station_records,
)
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from netadjust.ui.layers import styles
from netadjust.ui.layers.editable import example_layers

EVERY_LAYER = {"OUTPUT_RELATIVE_ELLIPSES": "memory:", "OUTPUT_SHIFTS": "memory:"}
SITES = [
    ("EPSG:5186", 128.9, 37.5),  # north first
    ("EPSG:32756", 150.2, -34),
    ("EPSG:2263", -73.9, 40.7),  # feet
    ("EPSG:2053", 28.2, -26),  # west and south
    ("EPSG:5513", 15, 50),  # south and west
    ("EPSG:3857", 10, 64),
    ("EPSG:3031", 120, -78),  # grid north is far from true north
    ("EPSG:4326", 20, 66),
    ("EPSG:4326", 179.998, -17),
]


@pytest.mark.parametrize(("crs", "lon", "lat"), SITES)
def test_ellipses_and_arrows_are_right_on_the_ground(crs, lon, lat):
    site = Site(crs, lon, lat)
    stations, observations = site.layers()
    results = adjust(stations, observations, SCALING="apriori", ELLIPSE_SCALE=100, **EVERY_LAYER)
    assert_on_truth(results, site.places, 1e-4 * site.unit)
    ellipses = by_id(results["OUTPUT_ELLIPSES"])
    assert ellipses.keys() == {"C", "D"}
    for name, ellipse in ellipses.items():
        azimuth, metres = np.array([site.polar(name, vertex) for vertex in ellipse["shape"]]).T
        axes = np.array([ellipse["ell_a"], ellipse["ell_b"]]) * math.sqrt(-2 * math.log(0.05)) * 100
        assert [metres.max(), metres.min()] == pytest.approx(axes, rel=1e-3)
        assert (azimuth[metres.argmax()] - ellipse["ell_az"] + 90) % 180 == pytest.approx(90, abs=0.01)
        assert ellipse["scale"] == 100
    given = by_id(stations)
    for name, arrow in by_id(results["OUTPUT_SHIFTS"]).items():
        tail, head = arrow["shape"][:, :2]
        assert tail == pytest.approx(given[name]["shape"][0, :2], abs=1e-4 * site.unit)
        assert head - tail == pytest.approx([-0.3 * site.unit * arrow["scale"]] * 2, rel=1e-3)
    for feature in results["OUTPUT_RELATIVE_ELLIPSES"].getFeatures():
        middle = feature.geometry().centroid().asPoint()
        halves = [site.polar(feature[end], (middle.x(), middle.y()))[1] for end in ("from", "to")]
        assert halves == pytest.approx([feature["distance"] / 2] * 2, rel=1e-3)


@pytest.mark.parametrize(("name", "example"), [("adjust", "bridge"), ("adjust", "chain"), ("misclosures", "bridge")])
def test_shapes_stay_with_their_rows_across_batches(name, example, monkeypatch):
    def drawn():
        stations, observations = example_layers(example)
        results = run(name, STATIONS=stations, OBSERVATIONS=observations, **EVERY_LAYER)
        layers = {key: value for key, value in results.items() if isinstance(value, QgsVectorLayer)}
        return {key: [{**row, "shape": row["shape"][:, :2].tolist()} for row in records(layers[key])] for key in layers}

    whole = drawn()
    assert max(map(len, whole.values())) > 10
    monkeypatch.setattr("netadjust.ui.layers.content._BATCH", 3)
    assert drawn() == whole


def test_layers_hold_what_the_json_does(tmp_path):
    results = adjust(*example_layers("bridge"), OUTPUT_JSON=str(tmp_path / "result.json"))
    whole = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    for key in ("stations", "observations"):
        rows = records(results[f"OUTPUT_{key.upper()}"])
        assert len(rows) == len(whole[key])
        for row, expected in zip(rows, whole[key]):
            for name, value in expected.items():
                assert row[name] == (pytest.approx(value, 1e-6, 1e-6) if isinstance(value, float) else value), name


def test_the_chosen_magnification_suits_the_network():
    results = adjust(*example_layers("bridge"))
    ellipses = records(results["OUTPUT_ELLIPSES"])
    assert 20 < max(row["conf_a"] * row["scale"] for row in ellipses) < 150  # the sides are about 400 m


def colours(source):
    """The colours that each feature is drawn in."""
    context, rules, found = QgsExpressionContext(), source.renderer().rootRule().children(), []
    for feature in source.getFeatures():
        context.setFeature(feature)
        met = [
            rule
            for rule in rules
            if not rule.isElse() and QgsExpression(rule.filterExpression() or "1").evaluate(context)
        ]
        found.append(
            [
                rule.symbol().symbolLayers()[-1].color().name()
                for rule in met or filter(lambda rule: rule.isElse(), rules)
            ]
        )
    return found


def untidy_layers():
    """With a station on one distance, one that nothing checks, one never observed, and a line switched off."""
    stations = station_records({**TRUTH, "E": (200, 400), "F": (-100, 100), "G": (300, 150)}, 0)
    extra = [("D", "E", 252.4), ("A", "F", 141.4), ("D", "F", 183.6), ("A", "B", 401.1)]
    rows = distance_records() + [{"type": "distance", "from": a, "to": b, "value": value} for a, b, value in extra]
    rows[-1]["use"] = "no"
    return layer("Point", stations), layer("None", rows)


def test_every_feature_has_exactly_one_symbol_in_every_style():
    for results in (
        adjust(*untidy_layers(), SCALING="apriori", LINE_TOLERANCE=0.015, **EVERY_LAYER),
        run("checkcontrol", **dict(zip(("STATIONS", "OBSERVATIONS"), example_layers("moved-control")))),
    ):
        for output in (value for value in results.values() if isinstance(value, QgsVectorLayer)):
            for style in output.styleManager().styles():
                output.styleManager().setCurrentStyle(style)
                assert {len(symbols) for symbols in colours(output)} == {1}
                for rule in output.renderer().rootRule().children():
                    if rule.filterExpression() and not rule.isElse():
                        assert QgsExpression(rule.filterExpression()).referencedColumns() <= set(
                            output.fields().names()
                        )


def test_unchecked_and_unused_observations_stand_out():
    results = adjust(*untidy_layers())
    assert colours(results["OUTPUT_OBSERVATIONS"])[-3:] == [[styles.PURPLE], [styles.PURPLE], [styles.GREY]]
    loose = by_id(results["OUTPUT_STATIONS"])["E"]
    assert (loose["status"], loose["freedom"], len(loose["shape"])) == ("undetermined", "line", 1)


def test_the_approximate_chain_is_not_drawn_as_unchecked():
    results = run("chain", METHOD="approximate", **dict(zip(("STATIONS", "OBSERVATIONS"), example_layers("chain"))))
    assert [styles.PURPLE] not in colours(results["OUTPUT_OBSERVATIONS"])


def test_the_blunder_is_drawn_above_the_good_observations_of_its_line():
    results = adjust(*example_layers("bridge"))
    lines = results["OUTPUT_OBSERVATIONS"]
    worst = max(lines.getFeatures(), key=lambda feature: abs(feature["w"]))
    settings = QgsMapSettings()
    settings.setLayers([lines])
    settings.setOutputSize(QSize(201, 201))
    settings.setExtent(worst.geometry().centroid().buffer(20, 4).boundingBox())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    assert job.renderedImage().pixelColor(100, 100).name() == styles.RED


def test_a_geopackage_keeps_its_styles_also_when_written_twice(tmp_path):
    path = tmp_path / "all.gpkg"
    for _ in range(2):
        adjust(
            *flat_layers(),
            **{
                f"OUTPUT_{name.upper()}": f"ogr:dbname='{path}' table=\"{name}\" (geom)"
                for name in ("stations", "observations")
            },
        )
    stations, lines = (QgsVectorLayer(f"{path}|layername={name}") for name in ("stations", "observations"))
    assert stations.labelsEnabled()
    assert lines.renderer().rootRule().children()[0].label() == "Suspect"
    count, _, names, *_ = lines.listStylesInDatabase()
    assert sorted(names[:count]) == ["Reliability", "Residuals"]


@pytest.mark.parametrize("suffix", [".shp", ".geojson", ".gpkg"])
def test_files_of_each_format_can_be_the_next_input(tmp_path, suffix):
    site = Site("EPSG:5186", 127.2, 37.5)
    stations, lines = (str(tmp_path / f"{name}{suffix}") for name in ("stations", "lines"))
    first = adjust(*site.layers(), OUTPUT_STATIONS=stations, OUTPUT_OBSERVATIONS=lines)
    assert_on_truth(first, site.places)
    assert by_id(stations)["C"]["sd_h"] is None
    assert_on_truth(adjust(stations, lines, FREE=True), site.places, 1e-4)


def test_a_levelling_network_needs_no_positions():
    rows = [{"type": "dh", "from": a, "to": b, "value": value} for a, b, value in (("A", "B", 1.0), ("B", "A", -1.002))]
    stations = layer("Point", [{"id": "A", "h": 5.0, "fix": "h"}, {"id": "B"}])
    results = adjust(stations, layer("None", [{**row, "sigma": 0.001} for row in rows]), **EVERY_LAYER)
    assert by_id(results["OUTPUT_STATIONS"])["B"]["h"] == pytest.approx(6.001)
    assert not records(results["OUTPUT_ELLIPSES"])
