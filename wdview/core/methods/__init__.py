"""One module for each way to enlarge; `wdview.core.catalog.registry` lists them."""
