"""What a picture seems to be, and preparing it for enlargement."""
