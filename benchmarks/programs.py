"""The readers of other programs' files against the CSV reader: python benchmarks/programs.py [STATIONS]

Each job is the same network in each format: directions and distances, or GNSS vectors. The figures are seconds
for `read`, and for the whole job to JSON, the least of three runs. A whole job should take at most 1.5 times its CSV.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from networks import write_network
from whole_jobs import in_turns, once, reading_seconds

import netadjust
from netadjust.adjust.data.network import Network
from netadjust.adjust.formats import export
from netadjust.adjust.geodesy.frames import frame_of

SECOND = np.pi / 648_000
HEADER = "!#=DNA 3.01 {}    01.01.2020       GDA2020    01.01.2020         1\n"
Files = dict[str, str]


def dms(angle: float, form: str) -> str:
    minutes, rest = divmod(round(abs(angle) / SECOND * 1e5), 6_000_000)
    return "-" * (angle < 0) + form.format(*divmod(minutes, 60), *divmod(rest, 100_000))


def packed(angle: float) -> str:
    return dms(angle, "{}.{:02d}{:02d}{:05d}")


def leaves(**texts: Any) -> str:
    return "".join(f"    <{tag}>{text}</{tag}>\n" for tag, text in texts.items())


def sets(network: Network) -> Iterator[tuple[str, list[tuple[str, float]]]]:
    rows, ids = network.observations, network.stations.id
    directions = np.flatnonzero(rows.of_kind("direction"))
    for own in np.split(directions, np.flatnonzero(np.diff(rows.at[directions])) + 1):
        yield ids[rows.at[own[0]]], list(zip(ids[rows.to[own]], rows.value[own].tolist()))


def distances(network: Network) -> Iterator[tuple[str, str, float]]:
    rows, ids, own = network.observations, network.stations.id, network.observations.of_kind("distance")
    return zip(ids[rows.at[own]], ids[rows.to[own]], rows.value[own].tolist())


def geodetic(network: Network) -> Iterator[tuple[str, str, str, str]]:
    stations = network.stations
    lon, lat, _ = frame_of(network.crs).to_internal(stations.position).tolist()
    return zip(stations.id, np.where(stations.fix[:, 0], "CCC", "FFC"), map(packed, lat), map(packed, lon))


def starnet(network: Network) -> Files:
    stations = network.stations
    lines = [
        f"C {name} {north:.4f} {east:.4f}{' ! !' * held}"
        for name, (east, north, _), held in zip(stations.id, stations.position.tolist(), stations.fix[:, 0].tolist())
    ]
    for at, sights in sets(network):
        lines += [f"DB {at}", *(f"DN {to} {dms(value, '{}-{:02d}-{:02d}.{:05d}')}" for to, value in sights), "DE"]
    lines += [f"D {at}-{to} {value:.4f}" for at, to, value in distances(network)]
    project = "[Adjustment]\nadjustment_type 2D\nlinear_units Meters\n[Instrument]\ndistance_std_err 0.003\n"
    project += 'direction_std_err 2\ntarget_centering_error 0.0001\n[DataFileList]\n3 "job.dat"\n'
    return {"job.snproj": project, "job.dat": "\n".join(lines)}


def dna(network: Network) -> Files:
    stations = [f"{name:20}{held} LLH{lat:>20}{lon:>20}{0:20.4f}\n" for name, held, lat, lon in geodetic(network)]
    lines = []
    for at, sights in sets(network):
        for place, (to, value) in enumerate(sights):
            names = f"{'':40}{to:20}" if place else f"{at:20}{to:20}{len(sights) - 1:<20}"
            lines.append(f"D {names}{dms(value, '{} {:02d} {:02d}.{:05d}')[:-1]:>28}{2:9.3f}\n")
    lines += [f"E {at:20}{to:40}{value:14.4f}{0.003:23.4f}\n" for at, to, value in distances(network)]
    return {"n.stn": HEADER.format("STN") + "".join(stations), "n.msr": HEADER.format("MSR") + "".join(lines)}


def dynaml(network: Network) -> Files:
    parts = [
        f"<DnaStation>\n{leaves(Name=name, Constraints=held, Type='LLH')}"
        f"<StationCoord>\n{leaves(Name=name, XAxis=lat, YAxis=lon, Height=0)}</StationCoord>\n</DnaStation>\n"
        for name, held, lat, lon in geodetic(network)
    ]
    for at, ((back, first), *sights) in sets(network):
        head = leaves(Type="D", Ignore="", First=at, Second=back, Value=packed(first), StdDev=2, Total=len(sights))
        rest = (leaves(Ignore="", Target=to, Value=packed(value), StdDev=2) for to, value in sights)
        further = "".join(f"<Directions>\n{text}</Directions>\n" for text in rest)
        parts.append(f"<DnaMeasurement>\n{head}{further}</DnaMeasurement>\n")
    for at, to, value in distances(network):
        own = leaves(Type="E", Ignore="", First=at, Second=to, Value=value, StdDev=0.003)
        parts.append(f"<DnaMeasurement>\n{own}</DnaMeasurement>\n")
    return {"n.xml": f'<DnaXmlFormat type="Combined File" referenceframe="GDA2020">\n{"".join(parts)}</DnaXmlFormat>\n'}


def gvx(network: Network) -> Files:
    """A vector along each line that has a distance."""
    frame, names = frame_of(network.crs), network.stations.id.tolist()
    places = frame.to_internal(network.stations.position)
    cartesian = dict(zip(names, frame.ellipsoid.geocentric(*places).T))  # type: ignore[union-attr]
    parts = [f"<REFERENCE_SYSTEM>{leaves(ID=1, NAME='GDA2020')}</REFERENCE_SYSTEM>"]
    for name, (lon, lat, _) in zip(names, np.degrees(places.T).tolist()):
        place = (
            f"<GEODETIC_COORDINATES>{leaves(LATITUDE=lat, LONGITUDE=lon, ELLIPSOIDAL_HEIGHT=0)}</GEODETIC_COORDINATES>"
        )
        parts.append(f"<POINT>{leaves(ID=name, NAME=name, COORDINATES=leaves(REFERENCE_SYSTEM_ID=1) + place)}</POINT>")
    random, terms = np.random.default_rng(1), leaves(SDX=0.003, SDY=0.003, SDZ=0.003, PXY=0.1, PXZ=0.1, PYZ=0.1)
    for number, (at, to, _) in enumerate(distances(network)):
        x, y, z = (cartesian[to] - cartesian[at] + random.normal(0, 0.003, 3)).round(4).tolist()
        ends = leaves(ID=number, INITIAL_POINT_ID=at, TERMINAL_POINT_ID=to)
        values = leaves(ECEF_DELTAS=leaves(DX=x, DY=y, DZ=z), CORRELATION_MATRIX=terms)
        parts.append(leaves(GNSS_VECTOR=ends + values))
    return {"n.gvx": f"<GVX>{''.join(parts)}</GVX>"}


def sinex(count: int) -> Files:
    """Each site has a covariance of its own. The format has room for 33,333."""
    estimates, terms = [], []
    for index in range(3 * count):
        (site, axis), value = divmod(index, 3), (-4e6, 3e6, -4e6)[index % 3] + index
        code = np.base_repr(site, 36)
        estimates.append(
            f" {index + 1:5} STA{'XYZ'[axis]}   {code:4}  A    1 20:001:00000 m    2 {value:21.14E} 0.10000E-02\n"
        )
        terms.append(f" {index + 1:5} {3 * site + 1:5}{f' {1e-7:21.14E}' * axis} {1e-6:21.14E}\n")
    blocks = {"SOLUTION/ESTIMATE": estimates, "SOLUTION/MATRIX_ESTIMATE L COVA": terms}
    return {"n.snx": "%=SNX 2.02\n" + "".join(f"+{name}\n{''.join(lines)}-{name}\n" for name, lines in blocks.items())}


def measure(name: str, paths: list[Path], tables: list[Path]) -> None:
    """`tables` hold the same network."""
    count, reading = len(netadjust.read(*paths).observations), reading_seconds(*paths)
    whole, ratio = in_turns(*(once(paths[0].parent, list(map(str, given))) for given in (paths, tables)))
    print(f"{name:26}{count:9,} observations{reading:7.2f} s to read{whole:7.2f} s in all{ratio:6.2f} times CSV")


def run(folder: Path, count: int) -> None:
    def written(files: Files) -> list[Path]:
        for name, text in files.items():
            (folder / name).write_text(text, encoding="ascii")
        return [folder / name for name in files if not name.endswith(".dat")]

    tables = [Path(path) for path in write_network(folder, count)]
    flat = netadjust.read(*tables)
    print(f"{'CSV':26}{len(flat.observations):9,} observations{reading_seconds(*tables):7.2f} s to read")
    export(flat, folder / "n.gkf")
    measure("Gama", [folder / "n.gkf"], tables)
    measure("Star*Net project", written(starnet(flat)), tables)
    *_, crs = write_network(folder, count, "projected")
    curved = netadjust.read(*tables, crs=crs)
    jobs = {"DNA": dna(curved), "DynaML": dynaml(curved), "GVX": gvx(curved)}
    for name, files in jobs.items():
        if name != "DynaML":
            export(netadjust.read(*written(files)), *tables)
        measure(name, written(files), tables)
    # Positions alone are no network, so only their reading counts.
    sites = min(3 * count, 33_333)
    solution = written(sinex(sites))
    print(f"{'SINEX':26}{3 * sites:9,} observations{reading_seconds(*solution):7.2f} s to read")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(scratch), int(sys.argv[1]) if len(sys.argv) > 1 else 11_300)
