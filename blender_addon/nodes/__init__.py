"""The stock node trees that show a sea. None of them needs the add-on to evaluate."""
