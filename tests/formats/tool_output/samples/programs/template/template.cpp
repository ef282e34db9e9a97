template <class T> int sign(T a) {
  if (a > 0)
    return 1;
  return 0;
}
int main() { sign(1); sign(-1L); return 0; }
