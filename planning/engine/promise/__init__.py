"""When could we deliver? One order brought as early as it can be, at no other order's cost."""
