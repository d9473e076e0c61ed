(define (f) 1)
(eq? f f)

;;; format = 1
;;; teaches = "A defined procedure is `eq?` to itself only where its closure is stored."
;;; causes = ["closure-identity"]
;;;
;;; [outcomes]
;;; "subst rec-env host-rec normal" = { values = ["#f"], end = "ok" }
;;; "box-env option-ref env ribcage expand frames scheme dynamic by-ref lazy" = { values = ["#t"], end = "ok" }
