(define squarer (letrec ((side 2)) (lambda (side) (* side side))))
(squarer 6)

;;; format = 1
;;; teaches = "A parameter hides a `letrec` name, in the models that accept the `letrec` at all."
;;; causes = ["non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst box-env option-ref expand frames scheme dynamic by-ref normal lazy" = { values = ["36"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
