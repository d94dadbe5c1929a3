"""Why a plan misses what it misses, what-ifs, and the offer for the fair: jobs, pages and API."""
