"""What each job does, from paths and plain values. A module each, so that an edit reruns little."""
