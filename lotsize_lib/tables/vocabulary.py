"""The words that people head their columns with."""

import re
import unicodedata


def key(header: object) -> str:
    """A heading without its case, accents, punctuation or bracketed unit: "Unit Cost (EUR)" is unit_cost."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=\S)\s*[(\[].*?[)\]]", "", str(header)))
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", "".join(c for c in text if not unicodedata.combining(c)))
    return "_".join(re.findall(r"[^\W_]+", text.casefold()))


def _tiers(*lines: str) -> list[set[str]]:
    return [set(line.split()) for line in lines]


# Where several columns could serve, one from an earlier tier wins.
ITEM = _tiers(
    "item sku item_code item_id item_no item_number sku_id sku_code stock_code stockcode part_number part_no "
    "product_code product_id unique_id artikelnummer",
    "part product material article artikel produto producto produit articulo articolo series",
    "code id item_name product_name name",
)
TIME = _tiers(
    "due due_date date_due need_date delivery_date required_date",
    "date period ds time datum data fecha periode periodo order_date invoice_date ship_date week_start week_starting "
    "week_ending year_month year_week timestamp bucket",
    "day week wk iso_week kw woche semana semaine month monat mes mois quarter t",
)
YEAR = {"year", "yr", "iso_year", "jahr", "ano", "annee", "anno"}
QUANTITY = _tiers(
    "demand quantity qty forecast requirement requirements usage menge bedarf quantidade cantidad demanda quantite "
    "order_qty order_quantity demand_qty units_sold",
    "units sales volume sold orders y",
    "value amount",
)
SURE_SETTINGS = {
    "setup_cost": "setup ordering_cost order_cost cost_per_order fixed_cost",
    "holding_cost": "holding inventory_cost carrying_cost storage_cost",
    "holding_rate": "holding_percent holding_pct carrying_rate",
    "backorder_cost": "backlog_cost",
    "opening_stock": "initial_stock opening_inventory initial_inventory starting_stock",
    "receipts": "open_orders scheduled_receipts",
    "safety_stock": "",
    "min_order": "moq minimum_order min_order_qty min_order_quantity minimum_order_quantity",
    "order_multiple": "multiple pack_size case_pack lot_multiple",
    "max_order": "maximum_order max_order_qty maximum_order_quantity",
    "price_breaks": "",
    "discount": None,
    "unit_time": "hours_per_unit run_time",
    "setup_time": "setup_hours",
}
LIKELY_SETTINGS = {
    "unit_cost": "cost purchase_price cost_price standard_cost",
    "lead_time": "leadtime",
    "opening_stock": "on_hand quantity_on_hand qty_on_hand stock_on_hand stock inventory",
    "backlog": "",
    "receipts": "on_order",
    "discount": "discount_type",
}
"""An export often carries these as mere description, in units of its own, so they need some sign of intent."""
_SURE = {
    alias: name for name, more in SURE_SETTINGS.items() if more is not None for alias in [name, *more.split()]
}
_LIKELY = {alias: name for name, more in LIKELY_SETTINGS.items() for alias in [name, *more.split()]}
SUMMARY = _tiers(
    "total totals grand_total subtotal sub_total sum summe gesamt gesamtsumme gesamtergebnis total_geral "
    "total_general totale totaal totalt summa soma suma average avg mean"
)[0]
_ATTRIBUTE = re.compile(
    r"^(min|max|minimum|maximum|description|category|notes?|comments?|unit|uom|weight|index|unnamed_\d+|ytd|std)$"
    r"|(^|_)(price|cost|total|normali[sz]ed|lead_time)(_|$)"
)


def setting(header: str) -> tuple[str, bool] | None:
    """The setting that a heading names, and whether it surely does."""
    name = key(header)
    if name in _SURE:
        return _SURE[name], True
    if name in _LIKELY:
        return _LIKELY[name], header.strip().casefold() in ("unit_cost", "lead_time")
    return None


def is_attribute(header: str) -> bool:
    """Whether a column describes or sums items, and so is never demand."""
    return key(header) in SUMMARY or setting(header) is not None or bool(_ATTRIBUTE.search(key(header)))


def is_known(header: str) -> bool:
    return any(key(header) in tier for tier in (*ITEM, *TIME, *QUANTITY, YEAR)) or setting(header) is not None
