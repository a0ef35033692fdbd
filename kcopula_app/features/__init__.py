"""Each page's cards, figures and sentences, in a folder that has the page's name."""
