"""`life` in demography.yaml: a life cycle from a few numbers, and the ordinary stages that they make."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from waal.config.base import Number, PositiveShare, Section, Share, Whole, as_list

FIRST_YEAR = "first_year"
CLASS_LABELS = {
    "J1": "first-years",
    "J2J3": "second- and third-years",
    "IMM": "immatures",
    "SB": "successful breeders",
    "FB": "failed breeders",
    "NB": "non-breeding adults",
}
_ADULTS = {"SB": "successful breeder", "FB": "failed breeder", "NB": "non-breeding adult"}


class SimpleLife(Section):
    """A life cycle from a few numbers. Step 05 writes out the stages that they make."""

    adult_survival: Annotated[PositiveShare, Field(lt=1)]
    """Yearly survival from first breeding on."""
    juvenile_survival: Annotated[list[PositiveShare], BeforeValidator(as_list), Field(min_length=1)]
    """Survival in each year from fledging until then; or a list by age, whose last value goes on."""
    first_breeding: Annotated[Whole, Field(ge=1, le=40)]
    """The age in years at which every survivor first breeds."""
    breeding_success: PositiveShare
    """The chance that a pair which breeds fledges any chick."""
    breeding_chance: PositiveShare
    """The chance that an adult breeds in a year."""
    after_success: Share | None = None
    """That chance in the year after a success, if it differs. It is 0 for a great albatross."""
    chicks: Annotated[Number, Field(ge=1, le=10)] = 1
    """Chicks that a successful pair fledges."""

    @property
    def survival_by_age(self) -> list[float]:
        """From fledging to first breeding."""
        given = self.juvenile_survival
        return [given[min(age, len(given) - 1)] for age in range(self.first_breeding)]

    @property
    def young_stages(self) -> list[str]:
        """By age. A stage's number is its year of life."""
        return [FIRST_YEAR, *(f"{'J' if year <= 3 else 'Imm'}{year}" for year in range(2, self.first_breeding + 1))]

    def number_behind(self, stage: str, rate: str) -> str:
        """The one of these numbers that a stage's rate is. Those of a list of survivals go by their age."""
        if rate != "survival":
            return rate
        if stage in _ADULTS:
            return "adult_survival"
        age, last = self.young_stages.index(stage), len(self.juvenile_survival) - 1
        return f"juvenile_survival_{'at' if age < last else 'from'}_{min(age, last)}" if last else "juvenile_survival"

    def _young(self, age: int, to: dict[str, str]) -> dict[str, Any]:
        rates = {"rates": {"breeding_success": self.breeding_success}} if "SB" in to else {}
        age_class = "J2J3" if age < 3 else "IMM"
        return {
            "label": f"age {age}",
            "class": age_class,
            "survival": self.survival_by_age[age],
            **rates,
            "to": to,
        }

    def _adult(self, name: str) -> dict[str, Any]:
        chance = "after_success" if name == "SB" and self.after_success is not None else "breeding_chance"
        some_fail = self.breeding_success < 1
        rest_after_success = (self.breeding_chance if self.after_success is None else self.after_success) < 1
        has_birds = {"SB": True, "FB": some_fail, "NB": rest_after_success or (some_fail and self.breeding_chance < 1)}
        return {
            "label": _ADULTS[name],
            # A stage that no bird reaches is kept, since the sensitivities need it. It has no class of its own.
            "class": name if has_birds[name] else "SB",
            "survival": self.adult_survival,
            "rates": {chance: getattr(self, chance), "breeding_success": self.breeding_success},
            "to": {
                "SB": f"{chance} * breeding_success",
                "FB": f"{chance} * (1 - breeding_success)",
                "NB": f"1 - {chance}",
            },
            "breeding": name != "NB",
        }

    @property
    def written_out(self) -> dict[str, Any]:
        """`first_year` and `stages`, as they would stand in demography.yaml."""
        young = self.young_stages
        onward = [*({name: "1"} for name in young[1:]), {"SB": "breeding_success", "FB": "1 - breeding_success"}]
        stages = {young[age]: self._young(age, onward[age]) for age in range(1, self.first_breeding)}
        stages |= {name: self._adult(name) for name in _ADULTS}
        daughters = f"{self.chicks / 2}"
        stages["SB"]["offspring"] = {
            name: daughters if share == "1" else f"{daughters} * ({share})" for name, share in onward[0].items()
        }
        return {FIRST_YEAR: {"class": "J1", "survival": self.juvenile_survival[0]}, "stages": stages}
