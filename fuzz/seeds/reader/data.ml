type node = { v : int; mutable next : node option }
let rec a = { v = 1; next = Some a } and s = lazy (1., 'c', "s")
let f = function { next = Some { v = 0 | 1 as n; _ }; _ } when n > 0 -> n | _ -> 0
let () = for i = 1 to 2 do Printf.printf "%d" (f a + i) done; a.next <- None
