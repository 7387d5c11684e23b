"""The headings and codes of the commissions' public downloads."""

from waal.io.effort.gears import GEAR_HEADINGS
from waal.io.tables.headings import Layout

ICCAT = Layout(
    {
        "year": ["YearC"],
        "period": ["TimePeriodID"],
        "lat": [],
        "lon": [],
        "quadrant": ["QuadID"],
        "hooks": ["Eff1", "Effort"],
        "unit": ["Eff1Type"],
        "square": ["SquareTypeCode"],
        "fleet": ["FlagName", "Flag", "FlagCode", "FleetCode", "FleetName", "FleetID"],
        "gear": GEAR_HEADINGS,
        "hooks2": ["Eff2"],
        "unit2": ["Eff2Type"],
        "data_set": ["DSetID"],
        "data_set_type": ["DSetTypeID", "DSetType"],
        "catch_unit": [],
    },
    required=["year", "period", "lat", "lon", "quadrant", "hooks", "unit"],
    unhinted=["data_set", "data_set_type", "catch_unit"],
)
ICCAT_PERIODS = {month: (month, month) for month in range(1, 13)}
ICCAT_PERIODS |= {13: (1, 3), 14: (4, 6), 15: (7, 9), 16: (10, 12), 17: (1, 12), 18: (1, 6), 19: (7, 12)}

IOTC = Layout(
    {
        "year": [],
        "MonthStart": [],
        "MonthEnd": [],
        "grid": ["FISHING_GROUND_CODE"],
        "hooks": ["Effort"],
        "unit": ["EffortUnits", "EFFORT_UNIT_CODE"],
        "fleet": ["FLEET_CODE"],
        "gear": GEAR_HEADINGS,
    },
    required=["year", "MonthStart", "MonthEnd", "grid", "hooks", "unit"],
    usual_members=["*longline*"],
)
IOTC_SIZES = {5: (1, 1), 6: (5, 5), 1: (5, 10), 2: (10, 20), 3: (10, 10), 4: (20, 20)}

WCPFC = Layout(
    {
        "year": ["YY"],
        "month": ["MM"],
        "quarter": ["QQ", "QTR"],
        "lat": ["LAT5", "LAT_SHORT"],
        "lon": ["LON5", "LON_SHORT"],
        "hooks": ["HHOOKS"],
        "fleet": ["FLAG_ID", "FLAG_CODE", "FLAG"],
        "gear": GEAR_HEADINGS,
    },
    required=["year", "lat", "lon", "hooks"],
    usual_members=["*[!e].csv", "longline.csv"],  # The other CSV in the zip is the Coverage table.
)
IATTC = Layout(
    {
        "year": [],
        "month": [],
        "fleet": ["Flag"],
        "lat": ["LatC5"],
        "lon": ["LonC5"],
        "hooks": [],
        "gear": GEAR_HEADINGS,
    },
    required=["year", "lat", "lon", "hooks"],
    usual_members=["*num.csv"],  # The zip's two CSVs repeat the same effort.
)
CCSBT = Layout(
    {
        "year": [],
        "month": [],
        "fleet": ["COUNTRY CODE"],
        "lat": ["LATITUDE"],
        "lon": ["LONGITUDE"],
        "hooks": ["NUMBER OF HOOKS"],
        "gear": GEAR_HEADINGS,
    },
    required=["year", "lat", "lon", "hooks"],
)
CCAMLR = Layout(
    {
        "year": ["Calendar_Year"],
        "month": [],
        "fleet": ["vessel_nationality_code", "Flag_CTY_Code"],
        "gear": GEAR_HEADINGS,
        "area": ["asd_code", "GAR_Code"],
        "hooks": ["hook_count"],
    },
    required=["year", "gear", "area", "hooks"],
    usual_members=["effort.csv"],
)


ATLAS = Layout(
    {
        "start": ["time_start"],
        "end": ["time_end"],
        "grid": ["geographic_identifier"],
        "unit": ["measurement_unit"],
        "hooks": ["measurement_value"],
        "fleet": ["fishing_fleet"],
        "gear": GEAR_HEADINGS,
        "authority": ["source_authority"],
    },
    required=["start", "end", "grid", "unit", "hooks"],
)
ATLAS_SIZES = {5: (1, 1), 6: (5, 5), 7: (10, 10), 8: (20, 20)}
COVERAGE = Layout({"year": ["yy"], "hks_reported": [], "hks_all": []}, required=["year", "hks_reported", "hks_all"])
