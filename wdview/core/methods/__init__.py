"""One module for each way to enlarge; `wdview.core.registry` lists them."""
