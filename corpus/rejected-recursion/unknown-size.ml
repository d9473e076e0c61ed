let rec steps =
  if true then (fun n -> if n = 0 then 0 else 1 + steps (n - 1))
  else (fun n -> n);;
steps 3

(*
;;; format = 1
;;; teaches = "Each use of `steps` is inside a function, but an `if` has no size that OCaml can know in advance."
;;; causes = ["non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst box-env option-ref expand frames scheme dynamic by-ref normal lazy" = { values = ["3"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "ocaml" = { end = "rejected" }
*)
