type stream = Cons of int * stream Lazy.t
let rec from n = Cons (n, lazy (from (n + 1)))
let rec nth (Cons (head, tail)) k = if k = 0 then head else nth (Lazy.force tail) (k - 1);;
nth (from 10) 3

(*
;;; format = 1
;;; teaches = "A stream delays its tail with `lazy`, which works in every model of lexical scope."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme by-ref normal lazy ocaml" = { values = ["13"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
*)
