"""What a corpus is: sentences, words, layers, tagsets and languages."""
