"""What a user may set on a page or in a link. Data are named by settings too, so they lie below."""
