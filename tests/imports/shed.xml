<?xml version="1.0" encoding="UTF-8"?>
<Project xmlns="http://schemas.microsoft.com/project">
  <Title>Garden shed</Title>
  <StartDate>2027-01-04T08:00:00</StartDate>
  <FinishDate>2027-01-19T17:00:00</FinishDate>
  <CalendarUID>1</CalendarUID>
  <Calendars>
    <Calendar>
      <UID>1</UID><Name>Site</Name>
      <WeekDays>
        <WeekDay><DayType>7</DayType><DayWorking>0</DayWorking></WeekDay>
        <WeekDay>
          <DayType>6</DayType><DayWorking>1</DayWorking>
          <WorkingTimes>
            <WorkingTime><FromTime>07:00:00</FromTime><ToTime>15:00:00</ToTime></WorkingTime>
          </WorkingTimes>
        </WeekDay>
      </WeekDays>
      <Exceptions>
        <Exception>
          <TimePeriod><FromDate>2027-01-01T00:00:00</FromDate><ToDate>2028-12-31T23:59:00</ToDate></TimePeriod>
          <Type>2</Type><Month>0</Month><MonthDay>6</MonthDay><DayWorking>0</DayWorking>
        </Exception>
      </Exceptions>
    </Calendar>
  </Calendars>
  <Tasks>
    <Task><UID>1</UID><ID>1</ID><Name>Base</Name><OutlineLevel>1</OutlineLevel></Task>
    <Task>
      <UID>2</UID><ID>2</ID><Name>Dig &amp; level</Name><OutlineLevel>2</OutlineLevel>
      <Start>2027-01-04T08:00:00</Start><Finish>2027-01-07T17:00:00</Finish><Duration>PT24H0M0S</Duration>
    </Task>
    <Task>
      <UID>7</UID><ID>3</ID><Name>Pour béton</Name><OutlineLevel>2</OutlineLevel>
      <Start>2027-01-08T07:00:00</Start><Finish>2027-01-08T15:00:00</Finish><Duration>PT8H0M0S</Duration>
      <PredecessorLink><PredecessorUID>2</PredecessorUID><Type>1</Type></PredecessorLink>
    </Task>
    <Task>
      <UID>4</UID><ID>4</ID><Name>Walls</Name><OutlineLevel>1</OutlineLevel>
      <Start>2027-01-12T08:00:00</Start><Finish>2027-01-18T17:00:00</Finish><Duration>PT40H0M0S</Duration>
      <PredecessorLink>
        <PredecessorUID>1</PredecessorUID><Type>1</Type><LinkLag>43200</LinkLag><LagFormat>8</LagFormat>
      </PredecessorLink>
      <ConstraintType>4</ConstraintType><ConstraintDate>2027-01-12T08:00:00</ConstraintDate>
    </Task>
    <Task>
      <UID>5</UID><ID>5</ID><Name>Roof</Name><OutlineLevel>1</OutlineLevel>
      <Start>2027-01-18T08:00:00</Start><Finish>2027-01-19T17:00:00</Finish><Duration>PT16H0M0S</Duration>
      <Deadline>2027-01-21T17:00:00</Deadline>
      <PredecessorLink>
        <PredecessorUID>4</PredecessorUID><Type>0</Type><LinkLag>4800</LinkLag><LagFormat>7</LagFormat>
      </PredecessorLink>
    </Task>
  </Tasks>
</Project>
