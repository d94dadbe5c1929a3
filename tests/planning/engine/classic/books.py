"""Model B's data written out directly: a piece costs 1, and takes 1 of time and 1 of cloth."""

from planning.engine.classic.book import Book, Entry

PLENTY = 10**6


def book_of(orders, *, time=(PLENTY, PLENTY), stock=((PLENTY,), (PLENTY,)), least=100, half=600, thirds=900):
    """`orders` are (customer, style, material, pieces)."""
    styles = max(order[1] for order in orders) + 1
    ones = {order[1:3]: 1 for order in orders}
    return Book(
        orders=tuple(Entry(*order, to_sew=order[3], had=(0, 0)) for order in orders),
        price=ones,
        usage=ones,
        minutes=(1,) * styles,
        shop=(0,) * styles,
        time=tuple((fund,) for fund in time),
        stock=stock,
        min_batch=least,
        half_threshold=half,
        thirds_threshold=thirds,
    )


# Each is worked by hand: the book, and the pieces by month, style and material.
WORKED = {
    "one delivery meets the product's, the style's and the customer's thirds": (
        book_of([(0, 0, 0, 900)], time=(300, 300)),
        {(0, 0, 0): 300, (1, 0, 0): 300, (2, 0, 0): 300},
    ),
    "a half is sewn in month 2, rounded up": (
        book_of([(0, 0, 0, 601)], time=(0, 400), least=400),
        {(1, 0, 0): 301, (2, 0, 0): 300},
    ),
    "a milestone takes the style with the largest task": (
        book_of([(0, 0, 0, 450), (0, 1, 0, 450), (1, 1, 0, 50)], time=(300, 0)),
        {(0, 1, 0): 300, (2, 0, 0): 450, (2, 1, 0): 200},
    ),
    "a milestone takes the material with the largest stock": (
        book_of([(0, 0, 0, 450), (0, 0, 1, 450)], time=(300, 300), stock=((500, 600), (900, 800))),
        {(0, 0, 1): 300, (1, 0, 0): 300, (2, 0, 0): 150, (2, 0, 1): 150},
    ),
    "month 2 falls back on month 1's cloth before month 1's batches take it": (
        book_of([(0, 0, 0, 600), (1, 1, 0, 500)], stock=((400,), (100,))),
        {(0, 0, 0): 200, (1, 0, 0): 300, (2, 0, 0): 100, (2, 1, 0): 500},
    ),
    "a small batch grows before a style with less left": (
        book_of([(0, 0, 0, 900), (1, 1, 0, 400)], time=(500, 0), least=350),
        {(0, 0, 0): 500, (2, 0, 0): 400, (2, 1, 0): 400},
    ),
    "new batches begin with the style that has least left": (
        book_of([(0, 0, 0, 500), (1, 1, 0, 200)], time=(400, 0)),
        {(0, 1, 0): 200, (0, 0, 0): 200, (2, 0, 0): 300},
    ),
    "a batch grows from the material with the least stock": (
        book_of([(0, 0, 0, 250), (0, 0, 1, 250)], time=(250, 0), stock=((900, 800), (0, 0))),
        {(0, 0, 1): 250, (2, 0, 0): 250},
    ),
    "a trial that takes in the whole style becomes final": (
        book_of([(0, 0, 0, 30), (0, 0, 1, 80)], time=(110, 0), stock=((900, 800), (0, 0))),
        {(0, 0, 0): 30, (0, 0, 1): 80},
    ),
    "a trial that would leave a small batch is dropped": (
        book_of([(0, 0, 0, 30), (0, 0, 1, 80)], time=(109, 110), stock=((900, 800), (0, 0))),
        {(1, 0, 0): 30, (1, 0, 1): 80},
    ),
    "a batch that is large enough stops short of leaving a small one": (
        book_of(
            [(0, 0, 0, 40), (0, 0, 1, 70), (0, 0, 2, 150)],
            time=(PLENTY, 0),
            stock=((900, 800, 700), (0, 0, 0)),
        ),
        {(0, 0, 2): 150, (2, 0, 0): 40, (2, 0, 1): 70},
    ),
    "month 3 is the remainder, with or without cloth": (
        book_of([(0, 0, 0, 500)], stock=((0,), (0,))),
        {(2, 0, 0): 500},
    ),
}
