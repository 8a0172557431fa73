"""The papers' tables and figures, computed afresh. Each study is computed once and then kept."""
