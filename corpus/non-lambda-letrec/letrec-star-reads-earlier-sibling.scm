(letrec* ((a 1) (b (+ a 1))) b)

;;; format = 1
;;; teaches = "`letrec*` fills in order everywhere that it may bind a non-lambda at all."
;;; causes = ["non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst box-env option-ref expand frames scheme dynamic by-ref normal lazy" = { values = ["2"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
