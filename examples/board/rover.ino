// A two-motor rover for an Arduino Uno or Nano, with a driver that takes a direction and a PWM signal for each side.
// rover.toml is its profile. Each command is one line:
//
//   m LEFT RIGHT   drives, from -255 to 255; answers "ok"
//   l 1, l 0       switches the light; answers "ok"
//   ?              answers "state MILLIVOLTS LEFT RIGHT", with the battery and the power on each side
//
// Anything else answers "error" and does nothing.

const int LEFT_PWM = 5, LEFT_BACK = 4, RIGHT_PWM = 6, RIGHT_BACK = 7, LIGHT = 13;
// The battery, through a divider of 20 and 10 kilohms.
const int BATTERY = A0;
const long FULL_SCALE_MV = 15000;
// Without a drive command for this long, everything stops. Keep watchdog_ms in the profile the same.
const unsigned long WATCHDOG_MS = 500;

char line[24];
unsigned int length = 0;
unsigned long drivenAt = 0;
long leftPower = 0, rightPower = 0;

void drive(long left, long right) {
  digitalWrite(LEFT_BACK, left < 0);
  digitalWrite(RIGHT_BACK, right < 0);
  analogWrite(LEFT_PWM, abs(left));
  analogWrite(RIGHT_PWM, abs(right));
  leftPower = left;
  rightPower = right;
}

// Takes only a whole, well-formed line, so that two commands which ran together move nothing.
bool obey() {
  long left, right;
  char more;
  if (strcmp(line, "l 1") == 0 || strcmp(line, "l 0") == 0) {
    digitalWrite(LIGHT, line[2] == '1');
    return true;
  }
  if (sscanf(line, "m %4ld %4ld%c", &left, &right, &more) != 2) return false;
  if (abs(left) > 255 || abs(right) > 255) return false;
  drive(left, right);
  drivenAt = millis();
  return true;
}

void report() {
  Serial.print("state ");
  Serial.print(analogRead(BATTERY) * FULL_SCALE_MV / 1023);
  Serial.print(' ');
  Serial.print(leftPower);
  Serial.print(' ');
  Serial.println(rightPower);
}

void take(char received) {
  if (received != '\n') {
    if (length < sizeof line) line[length++] = received;
    return;
  }
  if (length == sizeof line) {
    Serial.println("error");
  } else if (length > 0) {
    line[length] = '\0';
    if (strcmp(line, "?") == 0) report();
    else Serial.println(obey() ? "ok" : "error");
  }
  length = 0;
}

void setup() {
  const int outputs[] = {LEFT_PWM, LEFT_BACK, RIGHT_PWM, RIGHT_BACK, LIGHT};
  for (int pin : outputs) pinMode(pin, OUTPUT);
  Serial.begin(57600);
}

void loop() {
  if (Serial.available() > 0) take(Serial.read());
  if (millis() - drivenAt > WATCHDOG_MS) {
    drive(0, 0);
    digitalWrite(LIGHT, LOW);
  }
}
