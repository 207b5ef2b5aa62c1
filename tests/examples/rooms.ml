let area width height = width * height

let () =
  let kitchen = area 3.5 4.0 in
  let hall = area 1.5 6.0 in
  print_float (kitchen +. hall)
