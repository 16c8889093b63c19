"""One small survey, computed from known positions and written in each format."""

import math

TRUE = {
    "A": (1000.0, 5000.0, 100.0),
    "B": (1120.0, 5010.0, 103.0),
    "C": (1090.0, 5095.0, 98.0),
    "D": (985.0, 5080.0, 101.0),
}
HI, HT = 1.5, 1.8


def bearing(at, to):
    return math.degrees(math.atan2(TRUE[to][0] - TRUE[at][0], TRUE[to][1] - TRUE[at][1])) % 360


def turned(at, back, to):
    return (bearing(at, to) - bearing(at, back)) % 360


def level(at, to):
    return math.dist(TRUE[at][:2], TRUE[to][:2])


def rise(at, to):
    return TRUE[to][2] + HT - TRUE[at][2] - HI


def slope(at, to):
    return math.hypot(level(at, to), rise(at, to))


def zenith(at, to):
    return math.degrees(math.atan2(level(at, to), rise(at, to)))


def dms(degrees, form="{}-{:02d}-{:02d}.{:02d}"):
    minutes, hundredths = divmod(round(degrees % 360 * 360_000), 6000)
    return form.format(*divmod(minutes, 60), *divmod(hundredths, 100))


def packed(degrees):
    return dms(degrees, "{}.{:02d}{:02d}{:02d}")


def pointings(at):
    """Two rounds in both faces, with errors of collimation and index, the second on a turned circle."""
    for circle in (17.0, 107.3):
        for face in (0, 1):
            for to in sorted(TRUE.keys() - {at}, reverse=bool(face)):
                direction = (bearing(at, to) + circle + 180 * face + (-0.004 if face else 0.004)) % 360
                yield to, direction, (360 - zenith(at, to) if face else zenith(at, to)) + 0.003


def gsi(width=16):
    def word(head, value):
        return f"{head}+{value if isinstance(value, str) else round(value):0>{width}}"

    lines = []
    for at in "AB":
        east, north, height = (word(f"8{4 + axis}..10", TRUE[at][axis] * 1e3) for axis in range(3))
        lines.append([word("110001", at), east, north, height, word("88..10", HI * 1e3)])
        for to, direction, steep in pointings(at):
            angles = word("21.322", direction / 0.9 * 1e5), word("22.323", steep * 1e5)
            lines.append([word("110002", to), *angles, word("31..06", slope(at, to) * 1e4), word("87..10", HT * 1e3)])
    return "".join("*" * (width == 16) + " ".join(line) + " \r\n" for line in lines)


def rw5():
    foot = 0.3048
    lines = ["JB,NMtest,DT01-01-2020", "MO,AD0,UN0,SF1.0,EC0,EO0.0,AU0"]
    lines += ["SP,PN{},E {:.5f},N {:.5f},EL{:.5f},--pin".format(at, *(v / foot for v in TRUE[at])) for at in "AB"]
    for at, back in ("AB", "BA"):
        lines += [f"OC,OP{at}", f"LS,HI{HI / foot:.5f},HR{HT / foot:.5f}", f"BK,OP{at},BP{back},BS,BC0.0000"]
        for to, direction, steep in pointings(at):
            code = "FB"[to == back] + "DR"[steep > 180]
            lines.append(
                f"{code},OP{at},FP{to},AR{packed(direction)},ZE{packed(steep)},SD{slope(at, to) / foot:.5f},--x"
            )
    return "\n".join(lines) + "\n"


def starnet():
    def measured(at, to):
        return f"{slope(at, to):.5f} {dms(zenith(at, to))}"

    return f"""# a loop
.3D
.ORDER EN AtFromTo
.UNITS Meters DMS
C A 1000 5000 100 ! ! ! 'iron pin
C B 1120 5010 103 !!*
TB A
T B {dms(turned("B", "A", "C"))} {measured("B", "C")} {HI}/{HT}
T C {dms(turned("C", "B", "D"))} {measured("C", "D")} 2 0.002 4 {HI}/{HT}
TE D {dms(turned("D", "C", "A"))} A
M D-C-A {dms(turned("D", "C", "A"))} {measured("D", "A")} {HI}/{HT}
DB A
DN B 10-00-00
DM C {dms(10 + turned("A", "B", "C"))} {measured("A", "C")} {HI}/{HT}
DE
DV B-D {measured("B", "D")} {HI}/{HT}
B A-D N{dms(360 - bearing("A", "D"))}W 3
L A-B 3.000 120 0.001
"""


def dna_line(kind, names, length="", turn="", sigma=""):
    return f"{kind:2}{''.join(name.ljust(20) for name in names):60}{length:>14}{turn:>14}{sigma:>9}\n"


def dna_stations(rows, frame="GDA2020"):
    header = f"!#=DNA 3.01 STN    01.01.2020{frame:>14}    01.01.2020         2\n"
    return header + "".join(
        f"{name:20}{held} {form}{a:>20}{b:>20}{c:>20}{zone:>3}\n" for name, held, form, a, b, c, zone in rows
    )


def dna_vector(at, to, values, scales=(1, 1, 1, 1), frame="GDA2020", epoch="01.01.2020"):
    text = f"G {at:20}{to:40}{''.join(f'{scale:10.2f}' for scale in scales)}{frame:>20}{epoch:>20}\n"
    for axis, value in enumerate(values):
        text += " " * 62 + f"{value:20.4f}" + "".join(f"{1e-4 * (k == axis):20.10e}" for k in range(axis + 1)) + "\n"
    return text


DNA_HEADER = "!#=DNA 3.01 MSR    01.01.2020       GDA2020    01.01.2020         1\n"
DNA_STATIONS = [
    ("A", "CCC", "LLH", "-37.3000", "145.0000", "100.0", ""),
    ("B", "FFF", "LLH", "-37.3000", "145.3000", "100.0", ""),
]

GAMA = """<?xml version="1.0"?>
<gama-local><network axes-xy="ne"><parameters sigma-apr="2"/>
<points-observations distance-stdev="2 3 1" direction-stdev="10">
<point id="A" x="0" y="0" z="0" fix="xyz"/><point id="B" x="0" y="1000" z="5" fix="xy"/>
<point id="C" adj="xy"/>
<obs from="A"><direction to="B" val="100"/><direction to="C" val="0"/><distance to="C" val="2000"/></obs>
<obs from="B"><distance to="C" val="2236.068"/><distance to="A" val="1000"/>
<cov-mat dim="2" band="1">4 1 9</cov-mat></obs>
<height-differences><dh from="A" to="B" val="5" dist="4"/></height-differences>
</points-observations></network></gama-local>
"""
