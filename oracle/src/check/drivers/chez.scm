;; Reads one list of forms at a time, and interprets it in a fresh copy of the standard environment.
(define (finish status) (printf "\n#evaldiff ~a\n" status) (flush-output-port))
(call-with-values scheme-version-number (lambda parts (printf "~{~a~^.~}" parts)))
(finish "ok")
;; Copying the whole environment would take far longer than running the program.
(define (standard-names datum)
  (cond ((pair? datum) (append (standard-names (car datum)) (standard-names (cdr datum))))
        ((and (symbol? datum) (top-level-syntax? datum (scheme-environment))) (list datum))
        (else '())))
(let serve ((forms (read)))
  (unless (eof-object? forms)
    (let ((environment (copy-environment (scheme-environment) #t (standard-names forms))))
      (finish
       (call/cc
        (lambda (escape)
          (with-exception-handler
           (lambda (problem) (unless (warning? problem) (escape "error")))
           (lambda ()
             (printf "\n~s" (fold-left (lambda (_ form) (interpret form environment)) #f forms))
             "ok"))))))
    (serve (read))))
