;; Reads one list of forms at a time, and interprets it in a fresh copy of the standard environment.
(define (finish status) (printf "\n#evaldiff ~a\n" status) (flush-output-port))
(call-with-values scheme-version-number (lambda parts (printf "~{~a~^.~}" parts)))
(finish "ok")
(let serve ((forms (read)))
  (unless (eof-object? forms)
    (let ((environment (copy-environment (scheme-environment))))
      (finish
       (call/cc
        (lambda (escape)
          (with-exception-handler
           (lambda (problem) (unless (warning? problem) (escape "error")))
           (lambda ()
             (printf "\n~s" (fold-left (lambda (_ form) (interpret form environment)) #f forms))
             "ok"))))))
    (serve (read))))
