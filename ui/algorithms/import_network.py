"""netadjust:import"""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
)

from ...adjust.findings import ERROR, NetAdjustError
from ...adjust.formats import FORMATS, read
from ...adjust.progress import portion
from ..compat import tr
from ..layers.content import LINE, POINT
from ..layers.editable import input_contents, style_observations, style_stations
from ..layers.placement import crs_text
from ..threads import compute
from .base import Algorithm
from .parameters import READING, UNITS, reading_of
from .run import Run
from .settings import CRS, Setting, only


class Import(Algorithm):
    key = "import"
    title = tr("Import network")
    about = (
        tr("Reads a network from files as a layer of stations and a layer of observations."),
        tr(
            "The format is found from the content: {formats}, or two text tables. Give the other files of the same "
            "network, such as the .msr beside a .stn, the second table, or a table of control, as further files."
        ).format(formats=", ".join(known.name for known in FORMATS)),
        tr("Lengths arrive in metres. A record that is not understood is reported with its line."),
    )
    settings = (
        Setting("crs", tr("CRS of the coordinates (none: a flat local frame)"), CRS, advanced=False),
        *UNITS,
        Setting("encoding", tr("Encoding of files that do not mark theirs, such as cp949"), str),
        Setting("station_order", tr("Columns of a point list without a header, such as id,n,e,h"), str),
        *only(READING, "station_columns", "observation_columns"),
    )

    def add_inputs(self) -> None:
        filters = [f"{known.name} ({' '.join(f'*{suffix}' for suffix in known.suffixes)})" for known in FORMATS]
        filters = [tr("All files (*.*)"), *filters, tr("CSV files (*.csv)")]
        self.addParameter(QgsProcessingParameterFile("INPUT", tr("Network file"), fileFilter=";;".join(filters)))
        files = QgsProcessing.SourceType.TypeFile
        self.addParameter(
            QgsProcessingParameterMultipleLayers("MORE_INPUTS", tr("Further files"), files, optional=True)
        )

    def add_outputs(self) -> None:
        self.add_sink("OUTPUT_STATIONS", tr("Stations"), POINT)
        self.add_sink("OUTPUT_OBSERVATIONS", tr("Observations"), LINE)

    def execute(self, run: Run) -> None:
        paths = [self.parameterAsFile(run.parameters, "INPUT", run.context)]
        paths += filter(None, self.parameterAsFileList(run.parameters, "MORE_INPUTS", run.context))
        run.protect(paths)
        reading = reading_of(run.values, run.context.transformContext())
        arguments = {
            **{name: getattr(reading, name) for name in ("angle_unit", "length_unit", "swap_axes")},
            **{name: getattr(reading, name) for name in ("station_columns", "observation_columns")},
            **{name: run.values[name] for name in ("encoding", "station_order")},
            "crs": None if reading.crs is None else crs_text(reading.crs),
        }
        network = compute(lambda progress: read(*paths, progress=progress, **arguments), portion(run.progress, 0, 0.4))
        # In a layer, a row that could not be read would pass for one that was switched off.
        if errors := [finding for finding in network.findings if finding.level == ERROR]:
            raise NetAdjustError(errors)
        run.tell(network.findings)
        stations, observations = input_contents(network)
        run.write("OUTPUT_STATIONS", stations, tr("Stations"), style_stations, portion(run.progress, 0.5, 0.6))
        run.write(
            "OUTPUT_OBSERVATIONS", observations, tr("Observations"), style_observations, portion(run.progress, 0.6, 1)
        )
