exception Stop of int
let rec len = function [] -> 0 | _ :: t -> 1 + len t
let () = print_int (len [7])
let r = try List.map succ [1] with Stop _ -> []
let rec ones = 1 :: ones
let () = print_int (List.hd ones)
