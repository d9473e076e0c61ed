let rec ones = 1 :: ones;;
List.nth ones 5

(*
;;; format = 1
;;; teaches = "The tail of `ones` is `ones` itself, and is stored before the list exists."
*)
