let double n = n * 2.0
