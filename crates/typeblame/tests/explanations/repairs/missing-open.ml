let report name score =
  printf "%s\n" name;
  eprintf "%s\n" (sprintf "%d" score)
