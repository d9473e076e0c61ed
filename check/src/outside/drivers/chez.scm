;; Reads one list of forms at a time, and interprets it in a fresh copy of the standard environment.
;; Copying the whole environment would take far longer than running the program.
(define (standard-names datum)
  (cond ((pair? datum) (append (standard-names (car datum)) (standard-names (cdr datum))))
        ((and (symbol? datum) (top-level-syntax? datum (scheme-environment))) (list datum))
        (else '())))
(let serve ((forms (read)))
  (unless (eof-object? forms)
    (let ((environment (copy-environment (scheme-environment) #t (standard-names forms))))
      (call/cc
       (lambda (escape)
         (with-exception-handler
          (lambda (problem)
            (unless (warning? problem)
              (display "#error ")
              (display-condition problem)
              (escape (newline))))
          (lambda ()
            (printf "#value ~s\n"
                    (fold-left (lambda (_ form) (interpret form environment)) #f forms)))))))
    (flush-output-port)
    (serve (read))))
