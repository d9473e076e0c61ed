let unused () = let rec x = x + 1 in x;;
7

(*
;;; format = 1
;;; teaches = "A whole phrase is checked before it runs, so a `let rec` that no run comes to is rejected too."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["7"], end = "ok" }
;;; "ocaml" = { end = "rejected" }
*)
