"""The optional pretrained model, whose word vectors spare questions in the languages it knows."""
