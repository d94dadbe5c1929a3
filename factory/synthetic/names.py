"""Invented names. Any likeness to a real company is chance."""

PLACES = (
    *("Alderbay", "Birchmoor", "Corvane", "Dunmarrow", "Elmsworth", "Fennwick", "Garrowby", "Halvenport"),
    *("Isterley", "Junemouth", "Kestrelby", "Larchgate", "Marlowick", "Norvale", "Orrinford", "Pellamy"),
    *("Quillhaven", "Rookmere", "Saltenby", "Tarnwell", "Ulverdene", "Varrowfield", "Wrenhollow"),
)
TRADES = (
    *("Menswear", "Department Stores", "Wholesale", "Outfitters", "Workwear", "Mail Order", "Co-op"),
    *("Trading", "Clothiers", "Uniforms", "Retail Group", "Supply", "Apparel", "Fashion House", "Stores"),
)
COLLECTIONS = (
    *("Harbour", "Summit", "Meadow", "Metro", "Heritage", "Coast", "Ranger", "Campus", "Regent"),
    *("Aspen", "Delta", "Forge", "Juniper", "Lagoon", "Pioneer", "Sierra", "Tundra", "Voyager", "Willow"),
)
COLOURS = (
    "White",
    "Sky blue",
    "Navy",
    "Grey",
    "Olive",
    "Sand",
    "Burgundy",
    "Black",
    "Striped",
    "Checked",
    "Ecru",
)
WEAVES = ("poplin", "oxford", "twill", "flannel", "chambray", "sateen", "seersucker")
WASHES = ("Indigo", "Stonewashed", "Black", "Raw", "Bleached")
DENIMS = ("denim 12 oz", "stretch denim", "denim 14 oz")
JERSEYS = ("single jersey", "piqué", "interlock", "fleece")

# Name, norm minutes, metres a piece
SHIRTS = (
    ("dress shirt", 48, 2.1),
    ("short-sleeve shirt", 31, 1.6),
    ("work shirt", 44, 2.3),
    ("casual shirt", 39, 2.0),
    ("boys' shirt", 29, 1.3),
    ("overshirt", 56, 2.5),
    ("uniform shirt", 42, 2.1),
)
JEANS = (("straight jeans", 46, 1.5), ("slim jeans", 49, 1.4), ("carpenter jeans", 58, 1.8))
KNITS = (("T-shirt", 9, 0.9), ("polo shirt", 16, 1.1), ("sweatshirt", 21, 1.4), ("leggings", 11, 0.8))


def pair(index: int, first: tuple[str, ...], second: tuple[str, ...]) -> str:
    """The lists' lengths share no factor, so a name repeats, with a number, only when all are used."""
    name = f"{first[index % len(first)]} {second[index % len(second)]}"
    repeat = index // (len(first) * len(second))
    return f"{name} {repeat + 1}" if repeat else name
