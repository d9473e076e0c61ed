(let ((f (lambda () 1))) (eq? f f))

;;; format = 1
;;; teaches = "Under substitution a procedure is a term, and is not `eq?` even to itself."
;;; causes = ["closure-identity"]
;;;
;;; [outcomes]
;;; "subst normal" = { values = ["#f"], end = "ok" }
;;; "rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref lazy" = { values = ["#t"], end = "ok" }
