(define x 1)
(define (clobber y) (set! y 2))
(clobber x)
x

;;; format = 1
;;; teaches = "Assigning to a parameter changes the caller's variable only under call by reference."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic" = { values = ["1"], end = "ok" }
;;; "by-ref" = { values = ["2"], end = "ok" }
