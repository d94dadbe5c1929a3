from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Size:
    styles: int
    products: int
    customers: int
    lines: int
    materials: int
    orders: int
    pieces: int  # in the whole order book, roughly
    lines_a_style: float  # how many lines have a rate for a style, on average
    skew: float = 1.3  # how unequal the styles' sales are: sigma of a log-normal law
    milestones: bool = True  # without them there is no limit on the batch spread either
    jeans_styles: int = 0  # these, and the lines below, form a second shop
    jeans_lines: int = 0


SIZES = {
    "small": Size(6, 10, 6, 3, materials=5, orders=24, pieces=24_000, lines_a_style=2.2, skew=1.0),
    "paper": Size(24, 50, 34, 6, materials=22, orders=200, pieces=150_000, lines_a_style=4.5),
    "limit": Size(40, 200, 35, 6, materials=50, orders=1200, pieces=240_000, lines_a_style=4.5),
    "tenfold": Size(240, 500, 340, 30, materials=220, orders=2300, pieces=1_400_000, lines_a_style=7),
    "many-lines": Size(
        420,
        420,
        28,
        120,
        materials=1,
        orders=1800,
        pieces=1_000_000,
        lines_a_style=1.7,
        skew=2.0,
        milestones=False,
    ),
}


@dataclass(frozen=True, slots=True)
class DatedSize:
    lines: int
    orders: int
    days: int  # calendar days that the order book covers
    families: int  # of one to three styles, each in one to three cloths
    customers: int


DATED_SIZES = {
    "tiny": DatedSize(2, 10, days=28, families=3, customers=3),
    "small": DatedSize(6, 160, days=90, families=18, customers=8),
    "medium": DatedSize(24, 1100, days=180, families=120, customers=14),
    "large": DatedSize(100, 4000, days=180, families=420, customers=35),
    "huge": DatedSize(300, 20_000, days=270, families=1800, customers=90),
}
