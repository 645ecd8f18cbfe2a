"""Cover songs: transpose two recordings to a common key, and align them.

Serrà, Gómez and Herrera, "Transposing chroma representations to a common key".
"""
