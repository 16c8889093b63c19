"""A Processing parameter that holds one plain value, and the way to read it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameters,
    QgsProcessingParameterString,
)

from ..compat import plain

CRS = "crs"  # in place of a type


@dataclass(frozen=True)
class Setting:
    name: str  # in capitals, the parameter's name
    words: str
    holds: Any  # bool, int, float, str or CRS
    default: Any = None  # None makes it optional
    # Given and read as words, never by position, so that models survive a choice being added.
    choices: tuple[str, ...] = ()
    least: float | None = None
    field_of: str = ""  # the parameter of the layer, if this names one of its fields
    advanced: bool = True
    help: str = ""

    def definition(self) -> QgsProcessingParameterDefinition:
        name, given = self.name.upper(), {"defaultValue": self.default, "optional": self.default is None}
        if self.choices:
            made = QgsProcessingParameterEnum(name, self.words, list(self.choices), usesStaticStrings=True, **given)
        elif self.field_of:
            made = QgsProcessingParameterField(name, self.words, parentLayerParameterName=self.field_of, **given)
        elif self.holds in (int, float):
            types = QgsProcessingParameterNumber.Type
            made = QgsProcessingParameterNumber(
                name, self.words, types.Integer if self.holds is int else types.Double, **given
            )
            if self.least is not None:
                made.setMinimum(self.least)
        else:
            kinds = {bool: QgsProcessingParameterBoolean, str: QgsProcessingParameterString}
            made = kinds.get(self.holds, QgsProcessingParameterCrs)(name, self.words, **given)
        made.setHelp(self.help)
        if self.advanced:
            made.setFlags(made.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        return made

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> Any:
        if plain(parameters.get(self.name.upper())) in (None, ""):
            return self.default
        read = {
            bool: QgsProcessingParameters.parameterAsBoolean,
            int: QgsProcessingParameters.parameterAsInt,
            float: QgsProcessingParameters.parameterAsDouble,
            str: QgsProcessingParameters.parameterAsString,
            CRS: QgsProcessingParameters.parameterAsCrs,
        }
        return read[self.holds](self.definition(), parameters, context)


def without(settings: Iterable[Setting], *names: str) -> tuple[Setting, ...]:
    return tuple(setting for setting in settings if setting.name not in names)


def only(settings: Iterable[Setting], *names: str) -> tuple[Setting, ...]:
    return tuple(setting for setting in settings if setting.name in names)
