"""What every page is built from: the frame, views, cards, controls, charts and the job panel."""
