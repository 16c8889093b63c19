"""Published networks, adjusted and compared with the published results."""

import json
from dataclasses import replace

import numpy as np
import pytest
from conftest import REFERENCE
from formats_support import assert_same_network, assert_same_result, position, said

import netadjust
from netadjust.adjust.formats import export

GAMA = sorted(path.stem for path in (REFERENCE / "gama").glob("*.gkf")) or ["none"]


def assert_agrees(result, published, vtpv, metres, rounding):
    expected = json.loads(published.read_text())
    assert result.summary.dof == expected["summary"]["dof"]
    assert result.summary.defect == expected["summary"].get("defect", 0)
    assert result.summary.vtpv == pytest.approx(expected["summary"]["vtpv"], rel=vtpv, abs=1e-4)
    rows = {name: row for row, name in enumerate(result.stations["id"])}
    for name, fields in expected["stations"].items():
        for field, value in fields.items():
            tolerance = 0.01 * value + rounding if field.startswith("sd") else metres
            assert abs(result.stations[field][rows[name]] - value) <= tolerance, (name, field)


def dna(reference, name):
    return netadjust.read(*(path for path in (reference / "dynadjust").glob(f"{name}.*") if path.suffix != ".json"))


def test_all_gama_networks_are_here(reference):
    assert len(GAMA) == 51


@pytest.mark.parametrize("name", GAMA)
def test_gama_network_agrees_and_survives_export(reference, tmp_path, name):
    network = netadjust.read(reference / "gama" / f"{name}.gkf")
    result = netadjust.solve(network)
    assert_agrees(result, reference / "gama" / f"{name}.json", 0.005, 1e-4, 1e-5)

    export(network, tmp_path / "s.csv", tmp_path / "o.csv")
    tables = netadjust.read(tmp_path / "s.csv", tmp_path / "o.csv")
    assert_same_network(network, tables)
    assert tables.angle_unit == network.angle_unit
    assert_same_result(result, netadjust.solve(tables))
    export(network, tmp_path / "n.gkf")
    assert_same_result(result, netadjust.solve(netadjust.read(tmp_path / "n.gkf")))


def test_dna_gnss_network(reference):
    network = dna(reference, "gnss-network")
    assert_agrees(netadjust.solve(network), reference / "dynadjust" / "gnss-network.json", 0.01, 1e-3, 5e-5)
    assert [("ITRF2008" in text, "GDA2020" in text) for text in said(network, "warning")] == [
        (True, True),
        (False, True),
    ]


def test_dna_urban_network_with_the_deflection_as_the_listing_applied_it(reference):
    """The listing is from DynAdjust 1.0.3, which subtracted the deflection from zenith angles instead of adding it.

    That fault is reported at https://github.com/GeoscienceAustralia/DynAdjust/issues/160.
    """
    network = dna(reference, "urban-network")
    rows, stations = network.observations, network.stations
    east, north, _ = (stations.position[rows.to] - stations.position[rows.at]).T
    convergence = np.radians(1.25)  # of MGA zone 55 in Melbourne
    azimuth = np.arctan2(east, north) + convergence
    deflection = stations.xi[rows.at] * np.cos(azimuth) + stations.eta[rows.at] * np.sin(azimuth)
    faulty = network.with_observations(value=rows.value - 2 * deflection * rows.of_kind("zenith"))
    assert_agrees(netadjust.solve(faulty), reference / "dynadjust" / "urban-network.json", 0.01, 1e-3, 5e-5)
    mended, listed = netadjust.solve(network).stations, netadjust.solve(faulty).stations
    difference = max(np.abs(mended[f"ecef_{axis}"] - listed[f"ecef_{axis}"]).max() for axis in "xyz")
    assert difference == pytest.approx(0.018, abs=0.001)  # as docs/validation.md states


@pytest.mark.parametrize("name", ["gnss-network", "urban-network"])
def test_dna_network_survives_export_and_shuffling(reference, tmp_path, name):
    network = dna(reference, name)
    export(network, tmp_path / "s.csv", tmp_path / "o.csv")
    tables = netadjust.read(tmp_path / "s.csv", tmp_path / "o.csv")
    assert_same_network(network, tables)
    assert (tables.crs, tables.apriori, tables.refraction) == (network.crs, True, 0)

    for path in (tmp_path / "s.csv", tmp_path / "o.csv"):
        header, *rows = path.read_text().splitlines()
        path.write_text("\n".join([header, *np.random.default_rng(1).permutation(rows)]))
    shuffled = netadjust.read(tmp_path / "s.csv", tmp_path / "o.csv")
    assert_same_result(netadjust.solve(network), netadjust.solve(shuffled))


def test_gama_leaves_covariances_unturned_where_axes_and_angles_are_of_opposite_hands(reference):
    network = netadjust.read(reference / "gama" / "Ghilani_GNSS_Baselines.gkf")
    signs = np.outer([1, -1, 1], [1, -1, 1])
    turned = tuple(replace(groups, matrix=groups.matrix * signs) for groups in network.observations.correlations)
    result = netadjust.solve(network.with_observations(correlations=turned))
    assert_agrees(result, reference / "gama" / "Ghilani_GNSS_Baselines.json", 1e-6, 1e-6, 1e-7)


def test_gsi_network(reference):
    network = netadjust.read(reference / "field" / "network.GSI")
    result = netadjust.solve(network)
    assert (len(network.stations), len(network.observations), result.summary.dof) == (22, 300, 216)
    assert 0.5 < result.summary.sigma0 < 1.5
    assert np.abs(result.observations["residual"][network.observations.of_kind("slope_distance")]).max() < 0.002


def test_rw5_traverse_matches_the_collectors_own_coordinates(reference):
    network = netadjust.read(reference / "field" / "Trav_19leg.rw5")
    result = netadjust.solve(network)
    assert 0.5 < result.summary.sigma0 < 2
    assert [text.split(":")[0][-3:] for text in said(network, "warning")[:4]] == ["547", "548", "555", "556"]
    closing = position(result, "1087") - position(result, "103")
    assert np.hypot(*closing[:2]) < 0.03  # after 19 legs and 4 km
    stored = np.array([19297.08648, 49883.06780]) * 1200 / 3937
    assert np.hypot(*(position(result, "115")[:2] - stored)) < 0.02


def test_gsi_without_a_station(reference):
    network = netadjust.read(reference / "field" / "RILIEVO.gsi")
    assert len(network.stations) == 24
    result = netadjust.solve(network)
    # The instrument's own horizontal distance, which is not read.
    assert np.hypot(*(position(result, "118") - position(result, "STATION1"))[:2]) == pytest.approx(41.342, abs=0.001)
