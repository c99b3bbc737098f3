"""The panes: one camera, a render worker, painting and pointer input."""
