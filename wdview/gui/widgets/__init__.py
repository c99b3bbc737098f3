"""Small controls. Each shows the document and proposes changes to it."""
