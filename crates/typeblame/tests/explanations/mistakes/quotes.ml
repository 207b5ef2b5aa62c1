let is_blank text i = text.[i] = " "
