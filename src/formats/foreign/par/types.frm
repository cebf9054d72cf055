; Fractint's escape-time types. A head holds the type's defaults, as a .par entry would write them.
; `julia=NAME` is the Julia side of that type. `bof=0` starts the orbit at p1 for inside=bof60 and
; bof61. The words in capitals are explained in table.rs.

mandel corners=-2.5/1.5/-1.5/1.5 bof=0 { START: z = z^2 + c, BOUNDED }
julia julia=mandel params=0.3/0.6 first=0 { }
mandel4 bof=0 { START: z = z^4 + c, BOUNDED }
julia4 julia=mandel4 params=0.6/0.55 { }
manzpower params=0/0/2 { START: z = z^p2 + c, BOUNDED }
julzpower julia=manzpower params=0.3/0.6/2 { }
manzzpwr params=0/0/2 corners=-2.5/1.5/-1.5/1.5 { START: z = z^z + z^trunc(real(p2)) + c, BOUNDED }
julzzpwr julia=manzzpwr params=-0.3/0.3/2 { }
mandellambda corners=-3/5/-3/3 start=0.5 bof=0 { START: z = c*z*(1 - z), BOUNDED }
lambda julia=mandellambda params=0.85/0.6 corners=-1.5/2.5/-1.5/1.5 { }
manowar corners=-2.5/1.5/-1.5/1.5 bof=0 { START, old = pixel: w = z, z = z^2 + old + c, old = w, BOUNDED }
manowarj julia=manowar corners=-2.5/1.5/-1.5/1.5 { }
spider corners=-2.5/1.5/-1.5/1.5 bof=0 { START: z = z^2 + c, c = c/2 + z, BOUNDED }
tetrate { START: z = c^z, BOUNDED }
burning-ship params=0/0/2 corners=-2.5/1.5/-1.2/1.8 {
  START, n = trunc(real(p2)):
  if (n == 2), z = abs(z)^2 + conj(c), else, z = conj(abs(z))^n + c, endif
  BOUNDED
}
dividebrot5 params=2/0 corners=-2.5/1.5/-1.5/1.5 bailout=16 {
  z = 0: z = z^2/(exp(log(z)*(2 - trunc(real(p1)))) + imag(p1) + 1e-20) + pixel, BOUNDED
}
mandelbrotmix4 params=0.05/3/-1.5/-2 corners=-2.5/1.5/-1.5/1.5 bailout=100 {
  a = real(p1), m = imag(p1), b = real(p2), n = imag(p2), c = fn1(pixel)
  z = (-a*m/(b*n))^(1/(n - m)), limit = limit + imag(p3):
  z = (real(p3) + 1)*(a*z^m + b*z^n) + c, BOUNDED
}

; With a function. Which parts of z the first pair tests depends on the way that the function grows.

mandelfn corners=-8/8/-6/6 bailout=64 {
  START, f = fn1((1,1)), r = sqrt(limit), wide = r, high = r
  if (f == sin((1,1)) || f == cos((1,1)) && (ismand == 0 || imag(f) > 0)), wide = 1e300
  elseif (f == sinh((1,1)) || f == cosh((1,1))), high = 1e300
  elseif (f == exp((1,1)) && release <= 2002), wide = 640, high = 1e8
  elseif (f == exp((1,1))), wide = 8, high = 1000
  endif:
  stays = abs(z) < wide && imag(abs(z)) < high && (z < limit || wide != 640 || cos(imag(z)) < 0)
  if (stays), z = c*fn1(z), endif
  stays
}
lambdafn julia=mandelfn params=1/0.4 corners=-4/4/-3/3 bailout=64 { }
manfn+zsqrd corners=-2.5/1.5/-1.5/1.5 bof=0 { START: z = fn1(z) + z^2 + c, BOUNDED }
julfn+zsqrd julia=manfn+zsqrd params=-0.5/0.5 { }
manfn+exp corners=-8/8/-6/6 { START: z = fn1(z) + exp(z) + c, BOUNDED }
julfn+exp julia=manfn+exp corners=-4/4/-3/3 { }
mandel(fn||fn) params=0/0/0.5 corners=-4/4/-3/3 bailout=64 {
  START: if (|z| < p2), z = fn1(z) + c, else, z = fn2(z) + c, endif, BOUNDED
}
julia(fn||fn) julia=mandel(fn||fn) params=0/0/8 corners=-4/4/-3/3 bailout=64 { }
manlam(fn||fn) params=0/0/10 corners=-4/4/-3/3 bailout=64 {
  START: if (|z| < p2), z = c*fn1(z), else, z = c*fn2(z), endif, BOUNDED
}
lambda(fn||fn) julia=manlam(fn||fn) params=1/0.1/1 corners=-4/4/-3/3 bailout=64 { }
fn(z)+fn(pix) params=0/0/1 corners=-3.6/3.6/-2.7/2.7 bailout=64 { START: z = fn1(z) + p2*fn2(c), BOUNDED }
fn(z*z) corners=-4/4/-3/3 { z = pixel: z = fn1(z^2), BOUNDED }
sqr(fn) corners=-4/4/-3/3 bailout=64 { z = pixel: z = fn1(z)^2, BOUNDED }
sqr(1/fn) corners=-4/4/-3/3 bailout=64 { z = pixel: z = (1/fn1(z))^2, BOUNDED }
fn*fn corners=-4/4/-3/3 bailout=64 { z = pixel: z = fn1(z)*fn2(z), BOUNDED }
fn+fn params=1/0/1 corners=-4/4/-3/3 bailout=64 { z = pixel: z = p1*fn1(z) + p2*fn2(z), BOUNDED }
fn*z+z params=1/0/1 corners=-4/4/-3/3 bailout=64 { z = pixel: z = p1*fn1(z)*z + p2*z, BOUNDED }
popcornjul params=0.05/0/3 corners=-3/3/-2.25/2.25 function=sin/tan/sin/tan {
  z = pixel, if (release <= 1960), k = 3, else, k = p2, endif:
  u = p1*fn1(imag(z) + fn2(k*imag(z))), v = p1*fn3(real(z) + fn4(k*real(z)))
  z = z - u - flip(v), |z| < limit
}

; Mark Peterson's variations, and a slip in one of them that became a type.

marksmandel params=0/0/1 {
  START, n = trunc(real(p2)) - 1, k = 1
  if (n > 0 && ismand), k = z^n, elseif (n > 0), k = c^n, endif:
  z = k*z^2 + c, BOUNDED
}
marksjulia julia=marksmandel params=0.1/0.9/1 { }
cmplxmarksmand params=0/0/1 { START, k = c^(p2 - 1): z = k*z^2 + c, BOUNDED }
cmplxmarksjul julia=cmplxmarksmand params=0.3/0.6/1 { }
marksmandelpwr corners=-2.5/1.5/-1.5/1.5 bof=0 { START, k = z^(z - 1): z = k*fn1(z) + c, BOUNDED }
tim's_error corners=-2.9/4.3/-2.7/2.7 bof=0 {
  START, k = z^(z - 1): f = fn1(z), x = real(f*k), z = (x, x*imag(k) - imag(f)*real(k)) + c, BOUNDED
}

; Barnsley's maps of two pieces.

barnsleym1 { START: if (z >= 0), z = (z - 1)*c, else, z = (z + 1)*c, endif, BOUNDED }
barnsleyj1 julia=barnsleym1 params=0.6/1.1 { }
barnsleym2 { START: if (imag(z*c) >= 0), z = (z - 1)*c, else, z = (z + 1)*c, endif, BOUNDED }
barnsleyj2 julia=barnsleym2 params=0.6/1.1 { }
barnsleym3 { START: if (z > 0), z = z^2 - 1, else, z = z^2 - 1 + c*real(z), endif, BOUNDED }
barnsleyj3 julia=barnsleym3 params=0.1/0.36 { }
sierpinski corners=-1.333333333/2.133333333/-0.9/1.7 bailout=127 {
  z = pixel:
  if (imag(z) > 0.5), z = 2*z - (0,1), elseif (z > 0.5), z = 2*z - 1, else, z = 2*z, endif
  BOUNDED
}

; Ushiki's maps, which remember the last z.

mandphoenix corners=-2.5/1.5/-1.5/1.5 {
  START, n = trunc(real(p2)), a = real(c):
  if (n >= 2), w = z^(n - 1)*(z + a), elseif (n <= -3), w = z^(-n - 2)*(z^2 + a), else, w = z^2 + a, endif
  w = w + imag(c)*old, old = z, z = w, BOUNDED
}
phoenix julia=mandphoenix params=0.56667/-0.5 { }
mandphoenixclx params=0/0/0.5 corners=-2.5/1.5/-1.5/1.5 {
  START, n = trunc(real(p3)):
  if (n >= 2), w = z^(n - 1)*(z + c), elseif (n <= -3), w = z^(-n - 2)*(z^2 + c), else, w = z^2 + c, endif
  w = w + p2*old, old = z, z = w, BOUNDED
}
phoenixcplx julia=mandphoenixclx params=0.2/0/0.3 { }

; The renormalisation maps of two models of magnetism. An orbit also ends at the fixed point 1.

magnet1m corners=-4/4/-3/3 bailout=100 start=0 {
  START: z = ((z^2 + c - 1)/(2*z + c - 2))^2, (BOUNDED) && |z - 1| >= 1/32768
}
magnet1j julia=magnet1m corners=-8/8/-6/6 bailout=100 { }
magnet2m corners=-1.5/3.7/-1.95/1.95 bailout=100 start=0 {
  START, k = (c - 1)*(c - 2):
  z = ((z^3 + 3*(c - 1)*z + k)/(3*z^2 + 3*(c - 2)*z + k + 1))^2, (BOUNDED) && |z - 1| >= 1/32768
}
magnet2j julia=magnet2m corners=-8/8/-6/6 bailout=100 { }

; Root finding. The colourings read the power of x, so that is what z holds.

newton params=3 {
  x = pixel, n = trunc(real(p1)), if (n < 2), n = 3, endif:
  w = x^(n - 1), z = w*x, x = ((n - 1)*z + 1)/(n*w), |z - 1| >= 0.3*pi/n
}
newtbasin params=3 outside=index {
  x = pixel, n = trunc(real(p1)), if (n < 2), n = 3, endif:
  root = round(imag(log(x))*n/(2*pi)), root = root + n*(root < 0), odd = 1 - odd
  if (imag(p1)), z = 1 + root - 8*floor(root/8) + 8*odd, else, z = 1 + root, endif
  w = x^(n - 1), power = w*x, x = ((n - 1)*power + 1)/(n*w), |power - 1| >= 0.3*pi/n
}
complexnewton params=3/0/1/0 {
  x = pixel:
  w = x^(p1 - 1), z = w*x, far = |z - p2| >= 0.001, x = ((p1 - 1)*z + p2)/(p1*w)
  if (far), z = x, endif
  far
}
complexbasin params=3/0/1/0 outside=index {
  x = pixel:
  z = round(imag(p1*log((real(x), imag(x)*(cabs(imag(x)) >= 0.01))))/(2*pi)) + 2, z = z + 128*(z < 0)
  w = x^(p1 - 1), power = w*x, x = ((p1 - 1)*power + p2)/(p1*w), |power - p2| >= 0.001
}
halley params=6/1/0.0001 {
  z = pixel, n = trunc(real(p1)), if (n < 2), n = 2, endif:
  w = z^(n - 1), f = w*z^2 - z, slope = (n + 1)*w*z - 1, size = |z|
  z = z - (imag(p1), imag(p2))*f/(slope - n*(n + 1)*w*f/(2*slope)), cabs(|z| - size) >= p2
}

; Slices of sets in four dimensions. A hypercomplex number splits into two complex ones, a and b.

quat start=0 bailout=64 {
  START, w = p3*(1 - ismand):
  size = |z| + |w|
  if (size <= limit), x = real(z), z = z^2 - |w| + c, w = 2*x*w + p2, endif
  size <= limit
}
quatjul julia=quat params=-0.745/0/0.113/0.05 bailout=64 { }
hypercomplex start=0 bailout=64 {
  START, w = (0,1)*p3*(1 - ismand), k = (0,1)*p2, a = z + w, b = z - w:
  a = fn1(a) + c + k, b = fn1(b) + c - k, z = (a + b)/2, |a| + |b| <= 2*limit
}
hypercomplexj julia=hypercomplex params=-0.745/0/0.113/0.05 bailout=64 { }

; Others.

volterra-lotka params=0.739/0.739 corners=0/6/0/4.5 bailout=256 {
  z = pixel:
  u = -conj(real(z)*imag(z)*(1,1) - z), w = z + imag(p1)*u
  z = z + real(p1)/2*(u - conj(real(w)*imag(w)*(1,1) - w)), BOUNDED
}
unity {
  z = pixel, near = 2/(real(magxmag)*imag(scrnmax)):
  size = |z|, stays = size <= 2 && cabs(size - 1) >= near
  if (stays), y = (2 - size)*real(z), z = ((2 - size)*y, y), endif
  stays
}
circle params=200000 outside=index { z = floor(real(p1)*|pixel|): z = z - 256*floor(z/256), 0 }
