"""The sheets of a network, their columns, and the figures that are assumed where they say nothing."""

from chipbench.problems._forest.sheets import headers
from chipbench.problems._forest.sheets.finding import ROLES as FOREST_ROLES
from chipbench.problems._forest.sheets.finding import Role
from chipbench.problems._forest.sheets.headers import Field

ORDINARY = {
    "per_tonne": (25.0, "to haul a tonne, whatever the distance"),
    "per_tonne_km": (1.1, "to haul a tonne one km"),
    "cost_per_hour": (1500.0, "for a chipper's hour"),
    "speed": (40.0, "km/h between districts"),
    "hours": (40.0, "working hours a week"),
    "holding_cost": (0.3, "per MWh in stock for a week"),
    "purchase_price": (220.0, "per MWh bought where the stands' chips fall short"),
    "dry_density": (0.15, "tonnes of dry matter per m³ of chips"),
}
"""Round figures of our own, with money in Danish kroner. Each has a flag."""
MOVE_HOURS, SETUP_HOURS, RATE = 3.0, 0.5, 100.0

ROLES = {
    **FOREST_ROLES,
    "plants": Role(("plants", "plant", "heating plants", "vaerker", "varmevaerker")),
    "terminals": Role(("terminals", "terminal", "terminaler", "depots")),
    "chippers": Role(("chippers", "chipper", "machines", "flishuggere", "maskiner")),
    "closures": Role(("closures", "closure", "closed", "lukninger")),
    "drying": Role(("drying", "drying curves", "toerring")),
    "settings": Role(("settings", "indstillinger")),
}

_HOURS = {"h": 1.0, "minutes": 1 / 60, "h/week": 1.0, "/week": 1.0}
_MOISTURE = Field("moisture moisturecontent watercontent fugt fugtighed vandindhold", {})
_HAULIER = Field("haulier hauler carrier trucker vognmand")
_PRICE = Field("purchaseprice buyingprice koebspris | price pris", {})
_FIXED_COST = Field("fixedcost fixedcosts fastomkostning fasteomkostninger", {})
_SAFETY_STOCK = Field(headers.DEMAND["safety_stock"].names, {})
_NAMES = "name navn | id"

STANDS = headers.STANDS | {
    "moisture": _MOISTURE,
    "felled": Field(
        "felled fellingdate datefelled felledon fellingweek faeldet faeldedato | felling harvestdate cutdate"
    ),
    "drying": Field("drying dryingcurve curve toerring toerringskurve"),
    "chippers": Field("chippers allowedchippers onlychippers flishuggere | chipper flishugger"),
    "closed": Field("closedweeks lukkedeuger | closed lukket"),
}
DEMAND = headers.DEMAND | {"safety_stock": _SAFETY_STOCK, "purchase_price": Field("purchaseprice koebspris", {})}
_SITE = {
    **{key: headers.STANDS[key] for key in ("x", "y", "latitude", "longitude", "district")},
    "capacity": Field("capacity storage storagecapacity maxstock lagerkapacitet | kapacitet silo", {}),
    "initial_stock": Field("initialstock openingstock startingstock startstock startlager | stock lager", {}),
    "safety_stock": _SAFETY_STOCK,
    "holding_cost": Field("holdingcost storagecost lageromkostning", {}),
    "max_moisture": Field("maxmoisture maximummoisture moisturelimit maksfugt maxfugt", {}),
    "haulier": _HAULIER,
}
PLANTS = {
    "name": Field(f"plant plants plantname plantid heatingplant vaerk varmevaerk | {_NAMES} | customer kunde"),
    **_SITE,
    "purchase_price": _PRICE,
    "share": Field("share demandshare shareofdemand andel", {}),
}
TERMINALS = {
    "name": Field(f"terminal terminals terminalname terminalid depot | {_NAMES}"),
    **_SITE,
    "fixed_cost": _FIXED_COST,
    "handling_cost": Field("handlingcost handling haandtering", {}),
    "loss": Field("loss weeklyloss drymatterloss svind tab", {}),
    "moisture": Field(f"{_MOISTURE.names} moistureout", {}),
}
CHIPPERS = {
    "name": Field(f"chipper chippers chippername chipperid machine flishugger maskine | {_NAMES}"),
    "start": Field("startdistrict startsin startsat start startdistrikt | district distrikt base home"),
    "hours": Field(f"{headers.DEMAND['hours'].names} weeklyhours hoursaweek", _HOURS),
    "overtime_hours": Field("overtimehours overtime overtid overarbejde", _HOURS),
    "rate": headers.STANDS["rate"],
    "rate_factor": Field("ratefactor factor ydelsesfaktor", {}),
    "speed_kmh": Field("speed speedkmh hastighed", {"km/h": 1.0, "miles/h": 1.609344, "'mph'": 1.609344}),
    "move_hours": Field("movehours movetime movinghours flyttetid", _HOURS),
    "setup_hours": Field("setuphours setuptime setup opstillingstid", _HOURS),
    "cost_per_hour": Field("costperhour hourlycost hourlyrate timepris", {}),
    "overtime_cost": Field("overtimecost overtimesurcharge overtidstillaeg", {}),
    "cost_per_km": Field("costperkm kmcost kmpris", {}),
    "fixed_cost": _FIXED_COST,
    "haulier": _HAULIER,
}
CLOSURES = {
    "district": headers.STANDS["district"],
    "stand": Field("stand stands standid bevoksning"),
    "chipper": Field("chipper chippers machine flishugger maskine"),
    "what": Field("what where place closed districtorstand standordistrict sted | name id"),
    "from": Field("from fromweek fromdate firstweek start startweek startdate closedfrom fra frauge fradato"),
    "to": Field("to toweek todate lastweek until end endweek enddate closedto til tiluge tildato"),
    "weeks": Field("weeks week closedweeks uger uge | date dato"),
    "hours": Field("hours hoursleft timer", _HOURS),
}
DRYING = {
    "week": Field(f"{headers.DEMAND['week'].names} | date dato"),
    "age": Field("weekssincefelling weeksafterfelling age ugerefterfaeldning", {"weeks": 1.0}),
    "curve": Field("curve drying dryingcurve kurve | name navn"),
    "moisture": _MOISTURE,
}
FIELDS = STANDS | DEMAND | headers.DISTANCES
"""Those that ``--column`` may name."""
