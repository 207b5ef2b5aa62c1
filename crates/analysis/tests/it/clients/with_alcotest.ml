let sums () = Alcotest.(check (list int)) "same" [ 3 ] [ 1 + 2 ]
let raises () = Alcotest.check_raises "exits" Exit (fun () -> raise Exit)
let main () = Alcotest.run "suite" [ ("all", [ Alcotest.test_case "sums" `Quick sums; ("raises", `Slow, raises) ]) ]
