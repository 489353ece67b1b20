"""ASP's operations that Dusa lacks, written in Dusa, and the way back from them to built-ins."""

from fclp.choice.library.extension import extend
from fclp.choice.library.recognition import recognise
from fclp.choice.library.writing import Library

__all__ = ["Library", "extend", "recognise"]
