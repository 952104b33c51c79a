"""Is it fair? Two questions, with no odds: is there a bias, and how large could one be?"""
