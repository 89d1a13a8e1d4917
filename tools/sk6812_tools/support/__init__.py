"""Text, numbers and files as users have them. Nothing here knows about LEDs."""
