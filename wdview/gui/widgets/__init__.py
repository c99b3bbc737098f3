"""Controls and dialogs that know nothing of the document."""
