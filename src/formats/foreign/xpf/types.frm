; The formulas that XaoS has built in. One with a `juliaseed` starts as a Julia set, and p1 is the
; perturbation. `like=NAME` takes that entry's code. The words in capitals are explained in table.rs.

mandel power=2 { START: z = z^p2 + c, BOUNDED }
mandel3 like=mandel power=3 { }
mandel4 like=mandel power=4 { }
mandel5 like=mandel power=5 { }
mandel6 like=mandel power=6 { }
mandel9 like=mandel power=9 { }
mbar power=2 fold=tricorn { START: z = conj(z)^2 + c, BOUNDED }
trice { START: z = (z^2 + z)/2 + c, BOUNDED }
catseye { START: z = c/z + z/c, |z| < limit + 1e-8 }
manowar { START, old = z: w = z, z = z^2 + old + c, old = w, BOUNDED }
spider { START: z = z^2 + c, c = c/2 + z, BOUNDED }
phoenix julia=#t juliaseed=0.56667/-0.5 {
  START: w = z^2 + real(c) + imag(c)*old, old = z, z = w, BOUNDED
}
magnet start=0 { START: z = ((z^2 + c - 1)/(2*z + c - 2))^2, |z| < 10000 && |z - 1| > 0.04/limit }
magnet2 start=0 {
  START, k = (c - 1)*(c - 2):
  z = ((z^3 + 3*(c - 1)*z + k)/(3*z^2 + 3*(c - 2)*z + k + 1))^2, |z| < 10000 && |z - 1| > 0.04/limit
}
barnsley start=0 julia=#t juliaseed=-0.6/1.1 { START: z = (z - 1 + 2*(z < 0))*c, BOUNDED }
barnsley2 start=0 julia=#t juliaseed=-0.6/1.1 { START: z = (z - 1 + 2*(imag(z*c) < 0))*c, BOUNDED }
barnsley3 start=0 julia=#t juliaseed=0/0.4 { START: z = z^2 - 1 + c*real(z)*(z <= 0), BOUNDED }
symbarn julia=#t juliaseed=1.3/1.3 {
  START: z = (z - (1,1) + 2*(z < 0, imag(z) < 0))*c, |z| < 4*limit
}
beryl julia=#t juliaseed=1/0 { START: w = z, z = z + c, c = c*w, |z| < 9 || |c| < 4*|z| }

; In these, z and c trade places.

newton start=0 juliaseed=1.019950220204832/0 {
  START, k = z, z = c: old = z, z = (2*z + 1/z^2)/3 + k, |z - old| > 1e-6
}
newton4 start=0 juliaseed=1.019950220204832/0 {
  START, k = z, z = c: old = z, z = (3*z + 1/z^3)/4 + k, |z - old| > 1e-6
}
octo start=0 { START, k = z, x = c, z = 0: w = x, x = x^3 + z, z = w + k, BOUNDED }
mlambda julia=#t juliaseed=0.5/0 { START, k = z, z = c: z = k*z*(1 - z), BOUNDED }

; Each of these magnifies the copy of its set that z lies in, until z falls into a hole.

sier power=2 julia=#t juliaseed=0.5/0.8660254 coloring=bands {
  START, if (ismand), c = (0.5, 0.8660254), endif, c = (real(c), cabs(imag(c))), h = imag(c), s = p2 - 1
  if (imag(z*conj(c)) > 0 || imag(z) < 0), z = 2*c + 2, endif:
  stays = h*real(z) + (1 - real(c))*imag(z) < h, z = p2*z
  z = z - s*(-imag(z*conj(c)) > s*h), z = z - s*c*(imag(z) > s*h), stays
}
goldsier like=sier power=1.6180339 julia=#t juliaseed=0.5/0.8660254 coloring=bands { }
carpet power=3 julia=#t juliaseed=1/1 coloring=bands {
  START, if (ismand), c = (1,1), endif, z = (real(z)/cabs(real(c)), imag(z)/cabs(imag(c)))
  if (|floor(z)| > 0), z = (0.5,0.5), endif:
  w = abs(z - (0.5,0.5)), z = p2*z - floor(p2*z), w > 0.5 - 1/p2 || imag(w) > 0.5 - 1/p2
}
carpet4 like=carpet power=4 julia=#t juliaseed=1/1 coloring=bands { }
koch coloring=bands {
  START:
  x = 0.8660254*cabs(real(z)), y = imag(z), stays = (x + y/2 > 0.5 || y < -0.5) && (x - y/2 > 0.5 || y > 0.5)
  z = 3*z - 2*exp((0,1)*(floor(imag(log(z))*3/pi) + 0.5)*pi/3), stays
}
circle7 julia=#t coloring=bands {
  START:
  stays = |z| < 1, w = 2*exp((0,1)*(floor(imag(log(z))*3/pi) + 0.5)*pi/3), z = 3*z, z = z - w*(|z - w| < 1), stays
}
clock julia=#t coloring=bands {
  START:
  stays = |z| < 25/36, w = 2*exp((0,1)*round(imag(log(z))*6/pi)*pi/6), z = 3*z, z = z - w*(|z - w| < 0.25), stays
}
hornflake coloring=bands {
  START, z = (real(c), cabs(imag(c))):
  stays = z >= 0 || imag(z) <= 0 || 1.7320508*(imag(z) - 1) >= z, z = (1.5,-0.866)*z - (0.866,1.5), stays
}
