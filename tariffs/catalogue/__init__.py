"""Operations on stored tariffs: load, store, compare and check a version."""
